import { setImmediate as letOthersRun } from "node:timers/promises";
import { requirePermission, type Actor } from "../platform/actor.js";
import { onlyRow, sql } from "../platform/database/sql.js";
import { message, type Message } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { linkOf, listBookmarks, type Bookmark } from "./bookmark.js";
import { changeBlogroll, checkCounts } from "./change-blogroll.js";
import { DEEPEST_FOLDER, isUnfiled, UNFILED, type Folder } from "./folder.js";
import type { Outline } from "./opml/outline.js";
import { readOpml } from "./opml/read-opml.js";
import { bookmarkOf, descriptionOf, KnownBookmarks, nameOf } from "./outline-bookmark.js";

const OUTLINES_A_TURN = 500;

interface ReportLine {
  name: string;
  url: string;
  /** Why it was skipped, where it already is, or what was left out of it. */
  note?: Message | undefined;
}

export interface OpmlReport {
  added: ReportLine[];
  alreadyThere: ReportLine[];
  skipped: ReportLine[];
  /** The folder that received the bookmarks, if any were added to one. */
  folderId: number | undefined;
}

/** A folder that is made only once something goes into it. */
interface Place {
  parent?: Place;
  name: string;
  description: string;
  depth: number;
  id?: number | null;
}

/**
 * Adds the bookmarks of an OPML file, with their folders, inside the folder named `into`; `/` is the top level.
 * All of it or nothing is added, and importing a file again adds nothing.
 */
export async function importOpml(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  bytes: Buffer,
  { into = UNFILED } = {},
): Promise<OpmlReport> {
  requirePermission(actor, weblog, "organise");
  const outlines = await readOpml(bytes);
  return changeBlogroll(parts, actor, weblog, async (tx, folders) => {
    const top: Place = { name: "", description: "", depth: 0, id: null };
    const place = into === "/" ? top : { parent: top, name: into, description: "", depth: 1 };
    const importing = new Importing(tx, weblog, folders, await listBookmarks(tx, weblog));
    await importing.take(outlines, place);
    await importing.store();
    return { ...importing.report, folderId: place.id ?? undefined };
  });
}

class Importing {
  readonly report: Omit<OpmlReport, "folderId"> = { added: [], alreadyThere: [], skipped: [] };
  private readonly known: KnownBookmarks;
  private readonly paths: Map<number | null, string>;
  private readonly folderNames: Set<string>;
  private readonly folderIds = new Map<string, number>();
  private readonly rows = new Map<string, Omit<Bookmark, "id">>();
  private taken = 0;

  constructor(
    private readonly tx: Parts,
    private readonly weblog: Weblog,
    folders: Folder[],
    bookmarks: Bookmark[],
  ) {
    this.known = new KnownBookmarks(bookmarks);
    this.paths = new Map(folders.map(({ id, path }) => [id, path]));
    this.folderNames = new Set(folders.map(({ name }) => name.toLowerCase()));
  }

  async take(outlines: Outline[], place: Place): Promise<void> {
    for (const outline of outlines) {
      if (++this.taken % OUTLINES_A_TURN === 0) await letOthersRun();
      const isEmpty = outline.children.length === 0;
      const isFolder = !isEmpty || outline.type === "folder";
      if (outline.htmlUrl || outline.xmlUrl || !isFolder) await this.takeBookmark(outline, place);
      if (!isFolder) continue;
      const name = nameOf(outline);
      // What is in a folder without a name, one that is too deep, or a second `unfiled` joins the folder around it.
      const isOwnFolder = name && place.depth < DEEPEST_FOLDER && !(isUnfiled(name) && isUnfiled(place.name));
      const inner = isOwnFolder
        ? { parent: place, name, description: descriptionOf(outline), depth: place.depth + 1 }
        : place;
      if (!isEmpty) await this.take(outline.children, inner);
      // Like a bookmark, an empty folder is already there wherever it has been put.
      else if (isOwnFolder && !this.folderNames.has(name.toLowerCase())) await this.idOf(inner);
    }
  }

  private async takeBookmark(outline: Outline, place: Place): Promise<void> {
    const { added, alreadyThere, skipped } = this.report;
    const { fields, problem } = bookmarkOf(outline);
    if (!fields) return void skipped.push({ name: nameOf(outline), url: "", note: problem });
    const line = { name: fields.name, url: linkOf(fields) };
    const before = this.known.find(fields);
    if (before) {
      const path = this.paths.get(before.folderId);
      const note = message(path ? "opml.alreadyIn" : "opml.alreadyAtTop", {
        name: before.name,
        path: path ?? "",
      });
      return void alreadyThere.push({ ...line, note });
    }
    const folderId = await this.idOf(place);
    const key = [folderId, fields.name, fields.url, fields.feedUrl].join("\n");
    if (this.rows.has(key)) return void alreadyThere.push({ ...line, note: message("opml.repeated") });
    this.rows.set(key, { ...fields, folderId });
    added.push({ ...line, note: problem });
    checkCounts(this.folderIds.size, this.rows.size);
  }

  private async idOf(place: Place): Promise<number | null> {
    if (place.id !== undefined || !place.parent) return place.id ?? null;
    const parentId = await this.idOf(place.parent);
    const key = `${parentId} ${place.name.toLowerCase()}`;
    place.id = this.folderIds.get(key) ?? (await this.findOrAddFolder(parentId, place));
    checkCounts(this.folderIds.set(key, place.id).size, this.rows.size);
    return place.id;
  }

  private async findOrAddFolder(parentId: number | null, { name, description }: Place): Promise<number> {
    const rows = await sql<{ id: number }>(
      this.tx.db,
      `insert into bookmark_folders as folder (weblog_id, parent_id, name, description) values ($1, $2, $3, $4)
       on conflict (weblog_id, coalesce(parent_id, 0), lower(name)) do update set name = folder.name returning id`,
      [this.weblog.id, parentId, name, description],
    );
    return onlyRow(rows).id;
  }

  async store(): Promise<void> {
    await sql(
      this.tx.db,
      `insert into bookmarks (weblog_id, folder_id, name, description, url, feed_url, priority, weight)
       select $1, * from json_to_recordset($2) as added ("folderId" integer, name text, description text,
         url text, "feedUrl" text, priority integer, weight integer)`,
      [this.weblog.id, JSON.stringify([...this.rows.values()])],
    );
  }
}
