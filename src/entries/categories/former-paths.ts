import { weblogScope, type Freshness } from "../../platform/cache/freshness.js";
import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { categoryAt, publicCategories } from "./category.js";

/** A path that readers may hold, and the category to which it leads unless another has it now. */
export interface FormerPath {
  path: string;
  categoryId: number;
}

export const listFormerPaths = (parts: Parts, weblog: Weblog): Promise<FormerPath[]> =>
  sql(
    parts.db,
    `select path, category_id from former_categories where weblog_id = $1 order by path collate "C"`,
    [weblog.id],
  );

/** A path leads to whichever category gave it up last, in whatever letter case. */
export async function keepFormerPaths(tx: Parts, weblog: Weblog, former: FormerPath[]): Promise<void> {
  if (former.length === 0) return;
  const paths = former.map(({ path }) => path);
  await sql(
    tx.db,
    `delete from former_categories
     where weblog_id = $1 and lower(path) in (select lower(path) from unnest($2::text[]) path)`,
    [weblog.id, paths],
  );
  await sql(
    tx.db,
    `insert into former_categories (weblog_id, path, category_id)
     select $1, * from unnest($2::text[], $3::integer[]) on conflict do nothing`,
    [weblog.id, paths, former.map(({ categoryId }) => categoryId)],
  );
}

/** Where the category is that once had this path. Nothing if one has it now, or none ever had. */
export async function movedCategoryPath(
  reading: { parts: Parts; freshness: Freshness },
  weblog: Weblog,
  path: string | undefined,
): Promise<string | undefined> {
  if (!path) return undefined;
  const { parts, freshness } = reading;
  const categories = await publicCategories(reading, weblog);
  if (categoryAt(categories, path)) return undefined;
  const former = await parts.cache.remember(`former categories ${weblog.id}`, freshness, (own) => {
    own.dependsOn(weblogScope(weblog));
    return listFormerPaths(parts, weblog);
  });
  const id = categoryAt(former, path)?.categoryId;
  return categories.find((category) => category.id === id)?.path;
}
