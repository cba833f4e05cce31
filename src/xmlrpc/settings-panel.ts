import { categoryChoices } from "../entries/categories/category-routes.js";
import { listCategories } from "../entries/categories/category.js";
import { message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { redirect, type Panel } from "../platform/http/replies.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { chooseDefaultCategory, defaultCategory, siteTakesClients } from "./client-settings.js";

/** What to type into a client, and the category for its posts. */
export async function clientPanel({ parts, weblog }: WeblogVisit): Promise<Panel | undefined> {
  if (!parts.settings.get(siteTakesClients)) return undefined;
  const categories = await listCategories(parts, weblog);
  return {
    view: "xmlrpc/settings-panel",
    order: 10,
    data: { categories: categoryChoices(categories) },
    values: { clientCategoryId: defaultCategory(categories)?.id },
  };
}

export const defaultCategoryRoute = route(editorPath("settings/client-category"), member("administer"), {
  async submit({ parts, actor, weblog, body }) {
    await chooseDefaultCategory(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "settings"), message("common.saved"));
  },
});
