import { weblogScope, type Freshness } from "../../platform/cache/freshness.js";
import { prepared } from "../../platform/database/sql.js";
import { lowerCaseIn } from "../../platform/i18n/letters.js";
import { groupBy, withDescendants } from "../../platform/lists.js";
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

const COLUMNS = "id, weblog_id, parent_id, name, description, path, takes_client_posts";

/** All of a weblog's categories, each followed by those inside it. */
export async function listCategories(parts: Parts, weblog: Weblog): Promise<Category[]> {
  const rows = await prepared<Omit<Category, "depth">>(
    parts.db,
    `select ${COLUMNS} from categories where weblog_id = $1 order by id`,
    [weblog.id],
  );
  const children = groupBy(rows, ({ parentId }) => parentId);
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
export function categoryAt<Placed extends { path: string }>(
  categories: Placed[],
  path: string,
): Placed | undefined {
  const wanted = `/${path.replace(/^\//, "")}`.normalize();
  const find = (lower: (text: string) => string): Placed | undefined =>
    categories.find((category) => lower(category.path) === lower(wanted));
  // Which i is the small form of I depends on the language, and a template's path has been lowered already.
  return find((text) => text.toLowerCase()) ?? find((text) => lowerCaseIn("en", text).replaceAll("ı", "i"));
}

/** What `?catname=` narrows a list to. The top, `/`, narrows nothing. Nothing if there is no such category. */
export async function categoryScope(
  reading: { parts: Parts; freshness: Freshness },
  weblog: Weblog,
  path = "/",
): Promise<{ category?: Category; categoryIds?: number[] } | undefined> {
  if (path === "" || path === "/") return {};
  const categories = await publicCategories(reading, weblog);
  const category = categoryAt(categories, path);
  return category && { category, categoryIds: withDescendants(categories, category).map(({ id }) => id) };
}
