import { sql } from "../../platform/database/sql.js";
import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Choice } from "../../platform/i18n/choices.js";
import { withDescendants } from "../../platform/lists.js";
import type { Parts } from "../../platform/parts.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { keepingNames } from "../../weblogs/named-in-templates.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { listCategories, type Category } from "./category.js";
import { addCategory, deleteCategory, updateCategory } from "./edit-categories.js";

export const categoryChoices = (categories: Category[]): Choice[] =>
  categories.map(({ id, name, depth }) => ({ value: id, label: "\u2003".repeat(depth) + name }));

async function countedCategories({
  parts,
  weblog,
}: WeblogVisit): Promise<(Category & { entries: number })[]> {
  const rows = await sql<{ id: number; count: number }>(
    parts.db,
    "select category_id as id, count(*) from entries where weblog_id = $1 group by 1",
    [weblog.id],
  );
  const counts = new Map(rows.map(({ id, count }) => [id, count]));
  return (await listCategories(parts, weblog)).map((each) => ({
    ...each,
    entries: counts.get(each.id) ?? 0,
  }));
}

/** The category in the address, what it holds, and the categories outside it. */
async function chosenCategory(visit: WeblogVisit): Promise<{ category: Category } & Record<string, unknown>> {
  const all = await countedCategories(visit);
  const category = found(all.find(({ id }) => id === idFrom(visit.param("id"))));
  const inside = new Set(withDescendants(all, category));
  return {
    category,
    subcategories: inside.size - 1,
    entries: all.reduce((sum, each) => sum + (inside.has(each) ? each.entries : 0), 0),
    others: categoryChoices(all.filter((each) => !inside.has(each))),
  };
}

const paths = async (parts: Parts, weblog: Weblog): Promise<string[]> =>
  (await listCategories(parts, weblog)).map(({ path }) => path);

const list = route(editorPath("categories"), member("organise"), {
  tab: { area: "create", order: 40, label: "categories.title" },
  async show(visit) {
    const categories = await countedCategories(visit);
    return view("entries/categories", { categories, others: categoryChoices(categories) });
  },
  async submit({ parts, actor, weblog, body }) {
    const { name } = await addCategory(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "categories"), message("categories.added", { name }));
  },
});

const edit = route(editorPath("categories/:id"), member("organise"), {
  async show(visit) {
    const chosen = await chosenCategory(visit);
    return view("entries/category-edit", { ...chosen, values: chosen.category });
  },
  async submit(visit) {
    const { parts, actor, weblog, param, body } = visit;
    await keepingNames(visit, { kind: "category", deletes: false }, paths, (tx) =>
      updateCategory(tx, actor, weblog, idFrom(param("id")), body),
    );
    return redirect(parts.urls.editor(weblog, "categories"), message("common.saved"));
  },
});

const remove = route(editorPath("categories/:id/delete"), member("organise"), {
  show: async (visit) => view("entries/category-delete", await chosenCategory(visit)),
  async submit(visit) {
    const { parts, actor, weblog, param, body } = visit;
    await keepingNames(visit, { kind: "category", deletes: true }, paths, (tx) =>
      deleteCategory(tx, actor, weblog, idFrom(param("id")), body),
    );
    return redirect(parts.urls.editor(weblog, "categories"), message("categories.deleted"));
  },
});

export const categoryRoutes = [list, edit, remove];
