import { endPersonalKeys } from "../accounts/personal-keys.js";
import { sql } from "../platform/database/sql.js";
import { message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn } from "../platform/http/gates.js";
import { paging } from "../platform/http/paging.js";
import { redirect, view } from "../platform/http/replies.js";
import { isSiteClosed } from "../platform/settings/core-settings.js";
import { isClosed, isOpenToReader, mayRead, valuesOfReader } from "../weblogs/readers.js";
import { findWeblog, type Weblog } from "../weblogs/weblog.js";
import { personalFeedUrl } from "./personal-feeds.js";

/** A user's own feed addresses: for all that they belong to, and for each weblog, or the one that `?weblog=` names. */
export const feedAddressesRoute = route("/editor/reading/feeds", loggedIn, {
  async show(visit) {
    const { parts, actor, query } = visit;
    const { urls } = parts;
    const { offset, limit, cut } = paging(visit);
    const named = query.weblog ? await findWeblog(parts, query.weblog) : undefined;
    const { rows, pager } = cut(
      named && mayRead(parts, actor, named)
        ? [named]
        : await sql<Weblog>(
            parts.db,
            `select * from weblogs w where ${isOpenToReader("$1", "$2")} order by lower(name), id offset $3 limit $4`,
            [...valuesOfReader({ ...actor, isAdmin: false }), offset, limit],
          ),
    );
    // RSS, since podcast apps take nothing else.
    const addressOf = (weblog: Weblog): string => {
      const address = urls.absolute(urls.feed("rss", weblog));
      return isClosed(parts, weblog) ? personalFeedUrl(parts, actor, address, weblog.handle) : address;
    };
    return view("site/feed-addresses", {
      weblogs: rows.map((weblog) => ({ name: weblog.name, url: addressOf(weblog) })),
      allUrl: actor.roles.size > 0 && personalFeedUrl(parts, actor, urls.path("/feeds/atom")),
      siteUrl: isSiteClosed(parts) && personalFeedUrl(parts, actor, urls.feed("atom")),
      pager,
    });
  },
  async submit({ parts, actor }) {
    await endPersonalKeys(parts, actor.id);
    return redirect(parts.urls.path("/editor/reading/feeds"), message("reading.feeds.renewed"));
  },
});
