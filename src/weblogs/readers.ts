import { feedsOf } from "../accounts/personal-keys.js";
import { roleMay, weblogIdsWhere, type Rights } from "../platform/actor.js";
import { weblogScope, type Freshness } from "../platform/cache/freshness.js";
import { sql } from "../platform/database/sql.js";
import { CLOSED, type Privacy, type PublicGate } from "../platform/http/public-routes.js";
import type { Parts } from "../platform/parts.js";
import { isSiteClosed } from "../platform/settings/core-settings.js";
import { findWeblog, type Weblog } from "./weblog.js";

// Who may see a weblog is decided here and nowhere else. Each rule for SQL is about weblogs as `w`.

type Standing = Pick<Weblog, "disabled">;
type Openness = Standing & Pick<Weblog, "id" | "visibility">;

/** Whether it takes a login to read it. */
export const isClosed = (parts: Parts, { visibility }: Pick<Weblog, "visibility">): boolean =>
  visibility === "users" || visibility === "members" || isSiteClosed(parts);

/** Whether a reader, or with none a stranger, may see the weblog's pages, feeds and files. */
export function mayRead(parts: Parts, reader: Rights | undefined, weblog: Openness): boolean {
  if (!isInUse(weblog)) return false;
  if (!reader) return !isClosed(parts, weblog);
  return weblog.visibility !== "members" || reader.isAdmin || roleMay(reader.roles.get(weblog.id), "read");
}

/** The closed weblogs that a user finds beside the listed ones. Its two placeholders take `valuesOfReader`. */
export const isOpenToReader = (ids: string, isAdmin: string): string =>
  `${IS_IN_USE} and (w.id = any(${ids}) or w.active and (w.visibility = 'users' or w.visibility = 'members' and ${isAdmin}))`;

export const valuesOfReader = (reader: Rights): [number[], boolean] => [
  weblogIdsWhere(reader, "read"),
  reader.isAdmin,
];

/** The weblogs that a user belongs to, in person or through a team, by name. */
export const weblogsOfReader = (
  parts: Parts,
  reader: Rights,
): Promise<Pick<Weblog, "id" | "handle" | "name">[]> =>
  sql(
    parts.db,
    `select id, handle, name from weblogs w where id = any($1) and ${IS_IN_USE} order by lower(name), id`,
    [weblogIdsWhere(reader, "read")],
  );

/** Whether what it publishes may be told to the world, as by pings and mentions. */
export const mayBeTold = (parts: Parts, weblog: Omit<Openness, "id">): boolean =>
  isInUse(weblog) && weblog.visibility === "public" && !isSiteClosed(parts);

/** Whether the site's own pages, feeds, search, sitemaps and Planet list it. On a closed site they need a login. */
export const IS_LISTED = "w.active and not w.disabled and w.visibility = 'public'";

/** Whether its members may work in it, and be invited to it. */
export const isInUse = (weblog: Standing): boolean => !weblog.disabled;

export const IS_IN_USE = "not w.disabled";

/** A global admin may open the editor of a weblog that is closed to its members. */
export const mayWorkIn = (actor: Rights, weblog: Standing): boolean => actor.isAdmin || isInUse(weblog);

interface Lookup {
  parts: Parts;
  freshness: Freshness;
}

/** From memory, whoever may see it. Whatever is made from it then depends on that weblog's changes. */
export const cachedWeblog = ({ parts, freshness }: Lookup, handle: string): Promise<Weblog | undefined> =>
  parts.cache.remember(`weblog ${handle.toLowerCase()}`, freshness, async (own) => {
    const loaded = await findWeblog(parts, handle);
    own.dependsOn(loaded ? weblogScope(loaded) : "site");
    return loaded;
  });

/** For a request that names a weblog elsewhere than in its route's path. */
export async function readableWeblog(
  lookup: Lookup,
  handle: string,
  reader?: Rights,
): Promise<Weblog | undefined> {
  const weblog = await cachedWeblog(lookup, handle);
  return weblog && mayRead(lookup.parts, reader, weblog) ? weblog : undefined;
}

/** The gate of a public route with a `:handle`. A disabled weblog does not exist. */
export const weblogReaders: PublicGate<{ weblog: Weblog; privacy: Privacy }> = {
  admits: "weblogReaders",
  async admit(arrived) {
    const { parts, reader } = arrived;
    // On a closed site, a stranger does not even learn which handles there are.
    if (!reader && isSiteClosed(parts)) return CLOSED;
    const weblog = await cachedWeblog(arrived, arrived.param("handle"));
    if (!weblog || !isInUse(weblog)) return undefined;
    if (!mayRead(parts, reader, weblog)) return CLOSED;
    const privacy = isClosed(parts, weblog)
      ? "closed"
      : weblog.visibility === "unlisted"
        ? "unlisted"
        : undefined;
    return { weblog, privacy };
  },
};

/** The `keyFor` of a route that serves a weblog's feed, or anything else that programs fetch with it. */
export const keyForFeeds = (param: (name: string) => string): string => feedsOf(param("handle"));
