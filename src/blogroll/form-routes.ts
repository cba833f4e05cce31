import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { redirect, view } from "../platform/http/replies.js";
import { withDescendants } from "../platform/lists.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { USUAL_PRIORITY, type Bookmark } from "./bookmark.js";
import { saveBookmark } from "./edit-bookmarks.js";
import { saveFolder } from "./edit-folders.js";
import { listFolders } from "./folder.js";
import { importOpml } from "./import-opml.js";
import { folderChoices, folderPage, keepingFolderNames } from "./list-route.js";
import { receiveOpml } from "./opml/receive-opml.js";

const MOST_REPORT_LINES = 500;

/** The id in the address; nothing for `new`. */
const chosenId = ({ param }: WeblogVisit): number | undefined =>
  param("id") === "new" ? undefined : idFrom(param("id"));

const importRoute = route(editorPath("bookmarks/import"), member("organise"), {
  streamsBody: true,
  show: () => view("blogroll/import"),
  async submit(visit) {
    const report = await importOpml(visit.parts, visit.actor, visit.weblog, await receiveOpml(visit));
    return view("blogroll/report", { report, most: MOST_REPORT_LINES });
  },
});

const folderRoute = route(editorPath("bookmarks/folders/:id"), member("organise"), {
  async show(visit) {
    const id = chosenId(visit);
    const folders = await listFolders(visit.parts, visit.weblog);
    const folder = id === undefined ? undefined : found(folders.find((each) => each.id === id));
    const inside = new Set(folder && withDescendants(folders, folder));
    return view("blogroll/folder", {
      folder,
      folders: folderChoices(folders.filter((each) => !inside.has(each))),
      values: folder ?? { parentId: visit.query.folder },
    });
  },
  async submit(visit) {
    const id = await keepingFolderNames(visit, (tx) =>
      saveFolder(tx, visit.actor, visit.weblog, visit.body, chosenId(visit)),
    );
    return redirect(folderPage(visit, id), message("common.saved"));
  },
});

const bookmarkRoute = route(editorPath("bookmarks/:id"), member("organise"), {
  async show(visit) {
    const { parts, weblog, query } = visit;
    const id = chosenId(visit);
    const bookmarks = parts.db<Bookmark>("bookmarks").where("weblogId", weblog.id);
    const bookmark = id === undefined ? undefined : found(await bookmarks.where({ id }).first());
    return view("blogroll/bookmark", {
      bookmark,
      folders: folderChoices(await listFolders(parts, weblog)),
      values: bookmark ?? { folderId: query.folder, priority: USUAL_PRIORITY, weight: 0 },
    });
  },
  async submit(visit) {
    const { name, folderId } = await saveBookmark(
      visit.parts,
      visit.actor,
      visit.weblog,
      visit.body,
      chosenId(visit),
    );
    return redirect(folderPage(visit, folderId), message("blogroll.saved", { name }));
  },
});

export const formRoutes = [importRoute, folderRoute, bookmarkRoute];
