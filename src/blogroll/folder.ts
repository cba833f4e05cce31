import { prepared } from "../platform/database/sql.js";
import { groupBy } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";

export const DEEPEST_FOLDER = 12;
export const MOST_FOLDERS = 2000;

/** Imports go into this folder, as in Roller. Templates may name it, but it is no heading for readers. */
export const UNFILED = "unfiled";

export const isUnfiled = (name: string): boolean => name.toLowerCase() === UNFILED;

export interface Folder {
  id: number;
  parentId: number | null;
  name: string;
  description: string;
  /** Such as `/News/Local`. */
  path: string;
  /** 1 at the top level. */
  depth: number;
}

/** All of a weblog's folders by name, each followed by those inside it. */
export async function listFolders(parts: Parts, weblog: { id: number }): Promise<Folder[]> {
  const rows = await prepared<Omit<Folder, "path" | "depth">>(
    parts.db,
    "select id, parent_id, name, description from bookmark_folders where weblog_id = $1 order by lower(name)",
    [weblog.id],
  );
  const children = groupBy(rows, ({ parentId }) => parentId);
  const inside = (parentId: number | null, path: string, depth: number): Folder[] =>
    (children.get(parentId) ?? [])
      .map((row) => ({ ...row, path: `${path}/${row.name}`, depth }))
      .flatMap((folder) => [folder, ...inside(folder.id, folder.path, depth + 1)]);
  return inside(null, "", 1);
}

/** The form in which paths are compared: any letter case, with or without slashes at the ends. */
export const pathKey = (path: string): string =>
  path
    .replace(/^\/|\/$/g, "")
    .normalize()
    .toLowerCase();

export const folderAt = (folders: Folder[], path: string): Folder | undefined =>
  folders.find((folder) => pathKey(folder.path) === pathKey(path));
