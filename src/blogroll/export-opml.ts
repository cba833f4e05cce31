import { found } from "../platform/errors.js";
import { movedTo, publicPage } from "../platform/http/public-routes.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import { groupBy } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import { feedFormatNames } from "../platform/syndication/feed-response.js";
import { keyForFeeds, weblogReaders } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { listBookmarks, USUAL_PRIORITY, type Bookmark } from "./bookmark.js";
import { folderAt, listFolders, pathKey, type Folder } from "./folder.js";
import { OPML_TYPE, writeOpml, type NewOutline } from "./opml/write-opml.js";

export const opmlUrl = ({ urls }: Parts, weblog: Weblog, path?: string): string =>
  urls.inWeblog(weblog, "flavor", "", { flavor: "opml", path });

const bookmarkOutline = ({ name, description, url, feedUrl, priority, weight }: Bookmark): NewOutline => ({
  text: name,
  description,
  htmlUrl: url,
  xmlUrl: feedUrl,
  priority: priority === USUAL_PRIORITY ? "" : String(priority),
  weight: weight === 0 ? "" : String(weight),
});

/** The whole blogroll, or the folder at `path`, with every field that `importOpml` reads. */
export async function exportOpml(parts: Parts, weblog: Weblog, path = "/"): Promise<string> {
  const all = await listFolders(parts, weblog);
  const chosen = pathKey(path) === "" ? undefined : found(folderAt(all, path));
  const folders = groupBy(all, ({ parentId }) => parentId);
  const bookmarks = groupBy(await listBookmarks(parts, weblog), ({ folderId }) => folderId);
  const inside = (id: number | null): NewOutline[] => [
    ...(bookmarks.get(id) ?? []).map(bookmarkOutline),
    ...(folders.get(id) ?? []).map(folderOutline),
  ];
  const folderOutline = ({ id, name, description }: Folder): NewOutline => ({
    text: name,
    description,
    children: inside(id),
  });
  return chosen
    ? writeOpml(`${weblog.name} · ${chosen.name}`, [folderOutline(chosen)])
    : writeOpml(weblog.name, inside(null));
}

/** The blogroll as OPML. Every other flavor is a feed, which has an address of its own. */
export const flavorRoute = publicPage({
  path: "/flavor/:handle",
  gate: weblogReaders,
  keyFor: keyForFeeds,
  query: ["flavor", "path", "catname", "excerpts"],
  async respond(visit) {
    const { parts, query, weblog } = visit;
    const flavor = query.flavor?.toLowerCase() ?? "";
    if (flavor === "opml") {
      const headers = {
        ...inertHeaders,
        "Access-Control-Allow-Origin": "*",
        "Content-Disposition": `inline; filename="${weblog.handle}.opml"`,
      };
      return { type: OPML_TYPE, body: await exportOpml(parts, weblog, query.path), headers };
    }
    const format = feedFormatNames.find((name) => flavor.startsWith(name)) ?? "rss";
    return movedTo(parts.urls.feed(format, weblog, { catname: query.catname, excerpts: query.excerpts }));
  },
});
