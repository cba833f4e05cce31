import { receiveOpml } from "../../blogroll/opml/receive-opml.js";
import { OPML_TYPE, writeOpml } from "../../blogroll/opml/write-opml.js";
import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { redirect, sent, view } from "../../platform/http/replies.js";
import { postedFields } from "../../platform/http/request-fields.js";
import { editorHeaders, inertHeaders } from "../../platform/http/security-headers.js";
import { planetRoute } from "../river/planet-route.js";
import { exportOpml, importOpml, outlineOf } from "./opml.js";
import { SUBSCRIPTIONS_PAGE } from "./subscription-routes.js";
import { isListedIn, listSources } from "./subscription.js";

const upload = route(`${SUBSCRIPTIONS_PAGE}/import`, globalAdmin, {
  streamsBody: true,
  show: () => view("planet/admin/import", { values: { foldersAsGroups: true } }),
  async submit(visit) {
    const { parts, actor, req } = visit;
    const bytes = await receiveOpml(visit);
    const foldersAsGroups = postedFields(req).foldersAsGroups === "true";
    const { skipped, ...counts } = await importOpml(parts, actor, bytes, { foldersAsGroups });
    const complaint = message("planet.opml.skipped", { count: skipped.length, names: skipped.join(", ") });
    return redirect(
      parts.urls.path(SUBSCRIPTIONS_PAGE),
      {
        ...message("planet.opml.imported", counts),
        ...(counts.added > 0 && {
          link: { key: "planet.opml.next", url: `${parts.urls.path("/admin/planet")}#tasks` },
        }),
      },
      ...(skipped.length > 0 ? [warning(complaint)] : []),
    );
  },
});

const download = route(`${SUBSCRIPTIONS_PAGE}/export`, globalAdmin, {
  async show({ parts, actor, res }) {
    const opml = await exportOpml(parts, actor);
    res.set(editorHeaders).attachment("planet.opml").type(OPML_TYPE).send(opml);
    return sent;
  },
});

export const opmlRoutes = [upload, download];

export const publicOpml = planetRoute({ path: "/planet/opml" }, async ({ parts }, { group, title }) => {
  const sources = await listSources(parts, { where: isListedIn(group) });
  return { type: OPML_TYPE, body: writeOpml(title, sources.map(outlineOf)), headers: inertHeaders };
});
