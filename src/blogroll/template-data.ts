import { sql } from "../platform/database/sql.js";
import { groupBy } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import { isDict, textOrEmpty, type Dict } from "../templating/values.js";
import { allShared, helper, type Variables } from "../themes/rendering/variables.js";
import type { Weblog } from "../weblogs/weblog.js";
import { BOOKMARK_COLUMNS, BOOKMARK_ORDER, linkOf, type Bookmark } from "./bookmark.js";
import { opmlUrl } from "./export-opml.js";
import { isUnfiled, listFolders, pathKey, type Folder } from "./folder.js";

// More would make every page heavy, and could use up its budget.
const MOST_SHOWN = 1000;
const LONGEST_PATH = 2500;

type Contents = { bookmarks: (Dict & { priority: number })[]; folders: FolderData[] };

/** `listed` is what the macros show of it. */
type FolderData = Dict & { name: string; count: number; listed: Contents };

/** As one list, in which folders of the same name are one folder. */
function joined(lists: Contents[]): Contents {
  const bookmarks = lists.flatMap((each) => each.bookmarks).sort((a, b) => a.priority - b.priority);
  const namesakes = groupBy(
    lists.flatMap((each) => each.folders),
    ({ name }) => name.toLowerCase(),
  );
  const folders = [...namesakes.values()].map((same) =>
    same.reduce((one, other) => ({
      ...one,
      count: one.count + other.count,
      listed: joined([one.listed, other.listed]),
    })),
  );
  return { bookmarks, folders };
}

/** What is unfiled is listed with the folder around it. */
function listing({ bookmarks, folders }: Contents): Contents {
  const unfiled = folders.find(({ name }) => isUnfiled(name));
  const own = { bookmarks, folders: folders.filter((each) => each !== unfiled) };
  return unfiled ? joined([own, unfiled.listed]) : own;
}

/** Each folder's data by its path, and also by its name alone where no path is spelt so. */
async function loadBlogroll(parts: Parts, weblog: Weblog): Promise<Map<string, FolderData>> {
  const all = await listFolders(parts, weblog);
  // Past the limit, every folder still shows its first bookmarks.
  const shown = await sql<Bookmark>(
    parts.db,
    `select ${BOOKMARK_COLUMNS} from bookmarks where weblog_id = $1
     order by row_number() over (partition by folder_id order by ${BOOKMARK_ORDER}), folder_id limit $2`,
    [weblog.id, MOST_SHOWN],
  );
  const folders = groupBy(all, ({ parentId }) => parentId);
  const bookmarks = groupBy(shown, ({ folderId }) => folderId);
  const byPath = new Map<string, FolderData>();

  function describe(folder?: Folder): FolderData {
    const { id = null, name = "", description = "", path = "/" } = folder ?? {};
    const inner = (folders.get(id) ?? []).map(describe);
    const own = (bookmarks.get(id) ?? []).map(({ folderId, ...each }) => ({ ...each, url: linkOf(each) }));
    const count = inner.reduce((sum, each) => sum + each.count, own.length);
    const url = opmlUrl(parts, weblog, folder?.path);
    const contents = { folders: inner, bookmarks: own };
    const data = { id, name, description, path, opmlUrl: url, ...contents, count, listed: listing(contents) };
    byPath.set(pathKey(path), data);
    return data;
  }

  describe();
  for (const { name, path } of all) {
    const data = byPath.get(pathKey(path));
    if (data && !byPath.has(pathKey(name))) byPath.set(pathKey(name), data);
  }
  return byPath;
}

export const blogrollVariables: Variables = allShared({
  getBookmarkFolder: helper((page, [folder], budget) => {
    if (isDict(folder)) return folder;
    const path = textOrEmpty(folder, budget).slice(0, LONGEST_PATH);
    budget.spend(20 + path.length);
    const blogroll = page.need("blogroll", ({ parts }) => loadBlogroll(parts, page.weblog), undefined);
    return blogroll?.get(pathKey(path));
  }),
});
