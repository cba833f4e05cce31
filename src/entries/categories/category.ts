import { weblogScope, type Freshness } from "../../platform/cache/freshness.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";

export interface Category {
  id: number;
  weblogId: number;
  parentId: number | null;
  name: string;
  description: string;
  /** Such as `/Travel/Japan`. */
  path: string;
  depth: number;
}

/** All of a weblog's categories, each followed by those inside it. */
export async function listCategories(parts: Parts, weblog: Weblog): Promise<Category[]> {
  const children = new Map<number | null, Category[]>();
  for (const row of await parts.db<Category>("categories").where({ weblogId: weblog.id }).orderBy("id")) {
    children.set(row.parentId, [...(children.get(row.parentId) ?? []), row]);
  }
  const below = (parentId: number | null, depth: number): Category[] =>
    (children.get(parentId) ?? []).flatMap((row) => [{ ...row, depth }, ...below(row.id, depth + 1)]);
  return below(null, 0);
}

/** `listCategories`, for readers' pages. */
export const publicCategories = (
  { parts, freshness }: { parts: Parts; freshness: Freshness },
  weblog: Weblog,
): Promise<Category[]> =>
  parts.cache.remember(`categories ${weblog.id}`, freshness, (own) => {
    own.dependsOn(weblogScope(weblog));
    return listCategories(parts, weblog);
  });

/** In any letter case, with or without the leading slash. */
export function categoryAt(categories: Category[], path: string): Category | undefined {
  const wanted = `/${path.replace(/^\//, "")}`.normalize().toLowerCase();
  return categories.find((category) => category.path.toLowerCase() === wanted);
}

/** A category and all that are inside it. */
export function withDescendants(categories: Category[], top: Category): Category[] {
  const start = categories.findIndex(({ id }) => id === top.id);
  const end = categories.findIndex(({ depth }, index) => index > start && depth <= top.depth);
  return categories.slice(start, end < 0 ? undefined : end);
}
