import { sql } from "../platform/database/sql.js";
import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { warning } from "../platform/http/notices.js";
import { paging } from "../platform/http/paging.js";
import { redirect, view } from "../platform/http/replies.js";
import type { Choice } from "../platform/i18n/choices.js";
import { withDescendants } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { keepingNames } from "../weblogs/named-in-templates.js";
import { BOOKMARK_COLUMNS, BOOKMARK_ORDER, type Bookmark } from "./bookmark.js";
import { deleteSelected, moveSelected } from "./edit-folders.js";
import { opmlUrl } from "./export-opml.js";
import { listFolders, type Folder } from "./folder.js";

export const folderChoices = (folders: Folder[]): Choice[] =>
  folders.map(({ id, name, depth }) => ({ value: id, label: "\u2003".repeat(depth) + name }));

/** A form that came from a later page of this folder returns to that page. */
export const folderPage = (
  { parts, weblog, query }: WeblogVisit,
  folderId: number | null | undefined,
): string => {
  const isSameFolder = (folderId ?? 0) === idFrom(query.folder);
  return parts.urls.editor(weblog, "bookmarks", {
    folder: folderId,
    page: isSameFolder ? query.page : undefined,
  });
};

/** Templates find a folder by its path, or by its name alone. */
export const keepingFolderNames = <T>(visit: WeblogVisit, change: (parts: Parts) => Promise<T>): Promise<T> =>
  keepingNames(
    visit,
    { kind: "folder", deletes: visit.body.action === "delete" },
    async (parts, weblog) => (await listFolders(parts, weblog)).flatMap(({ path, name }) => [path, name]),
    change,
  );

function trailTo(folders: Folder[], folder: Folder | undefined): Folder[] {
  const parent = folders.find(({ id }) => id === folder?.parentId);
  return folder ? [...trailTo(folders, parent), folder] : [];
}

/** The folders directly inside one, each with the number of bookmarks at any depth. */
async function countedSubfolders(
  { parts, weblog }: WeblogVisit,
  folders: Folder[],
  parentId: number | null,
): Promise<(Folder & { count: number })[]> {
  const rows = await sql<{ folderId: number; count: number }>(
    parts.db,
    "select folder_id, count(*) from bookmarks where weblog_id = $1 group by 1",
    [weblog.id],
  );
  const counts = new Map(rows.map(({ folderId, count }) => [folderId, count]));
  return folders
    .filter((folder) => folder.parentId === parentId)
    .map((folder) => ({
      ...folder,
      count: withDescendants(folders, folder).reduce((sum, { id }) => sum + (counts.get(id) ?? 0), 0),
    }));
}

export const listRoute = route(editorPath("bookmarks"), member("organise"), {
  tab: { area: "create", order: 50, label: "blogroll.title" },
  async show(visit) {
    const { parts, weblog, query } = visit;
    const folders = await listFolders(parts, weblog);
    const folder = query.folder ? found(folders.find(({ id }) => id === idFrom(query.folder))) : undefined;
    const page = paging(visit, 100);
    const { rows: bookmarks, pager } = page.cut(
      await sql<Bookmark>(
        parts.db,
        `select ${BOOKMARK_COLUMNS} from bookmarks
         where weblog_id = $1 and (folder_id = $2 or folder_id is null and $2 is null)
         order by ${BOOKMARK_ORDER} limit $3 offset $4`,
        [weblog.id, folder?.id, page.limit, page.offset],
      ),
    );
    return view("blogroll/list", {
      folder,
      trail: trailTo(folders, folder),
      subfolders: page.offset === 0 ? await countedSubfolders(visit, folders, folder?.id ?? null) : [],
      bookmarks,
      pager,
      destinations: folderChoices(folders),
      exportUrl: opmlUrl(parts, weblog, folder?.path),
    });
  },
  async submit(visit) {
    const { actor, weblog, body, query } = visit;
    const [change, done] =
      body.action === "delete" ? [deleteSelected, "blogroll.deleted"] : [moveSelected, "blogroll.moved"];
    const count = await keepingFolderNames(visit, (tx) => change(tx, actor, weblog, body));
    const isUnmoved = change === moveSelected && (body.bookmarkIds || body.folderIds);
    const whyNot = message(isUnmoved ? "blogroll.unmoved" : "blogroll.noneSelected");
    const notice = count > 0 ? message(done, { count }) : warning(whyNot);
    return redirect(folderPage(visit, idFrom(query.folder) || undefined), notice);
  },
});
