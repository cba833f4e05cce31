import { message, type Message } from "../../platform/errors.js";
import { route, type EditorRoute } from "../../platform/http/editor-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { currentTheme } from "../appearance/current-theme.js";
import { clashesWithPages } from "../checking/addresses.js";
import { chooseTheme, customizeTheme } from "../custom/choose-theme.js";
import { lastFailure } from "../custom/failures.js";
import { canBeHome, deleteTemplate, listDeletedTemplates, setHomePage } from "../custom/manage-templates.js";
import { isRequired, saveTemplate } from "../custom/save-template.js";
import {
  ACRONYMS,
  CUSTOM_THEME,
  customThemesAllowed,
  listTemplates,
  MAIN_TEMPLATE,
  usesCustomTemplates,
} from "../custom/template.js";
import { homeTemplate } from "../rendering/template-set.js";
import { changeWithCare } from "./change-with-care.js";
import { specialStarters, starterFor } from "./starters.js";

const admin = member("design");

const list = route(editorPath("templates"), admin, {
  tab: { area: "preferences", order: 30, label: "templates.title" },
  async show({ parts, weblog, t }) {
    const all = await listTemplates(parts, weblog);
    const named = (name: string | undefined): number | undefined =>
      all.find((each) => each.name === name)?.id;
    const allowed = parts.settings.get(customThemesAllowed);
    const editable = allowed && named(MAIN_TEMPLATE) !== undefined;
    const failure = await lastFailure(parts, weblog);
    const homeId = named(homeTemplate(all));
    const inUse = editable && usesCustomTemplates(parts, weblog);
    return view("templates/list", {
      allowed,
      editable,
      inUse,
      reasons: (await currentTheme(parts, t, weblog)).reasons,
      clashes: inUse ? await clashesWithPages(parts, weblog, all) : [],
      templates: all.map((each) => ({ ...each, required: isRequired(each.name) })),
      missing: (editable ? [...specialStarters.keys()] : [ACRONYMS]).filter((name) => !named(name)),
      deleted: await listDeletedTemplates(parts, weblog),
      failure: failure && { ...failure, templateId: named(failure.template) },
      homeId,
      homeChoices: all.filter(canBeHome).map(({ id, name }) => ({ value: id, label: name })),
      values: { homeId },
    });
  },
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const input = { name: body.name, source: starterFor(String(body.name).trim()), isNew: true };
    const { result, warnings } = await changeWithCare(visit, (tx) => saveTemplate(tx, actor, weblog, input));
    const added = message("templates.added", { name: result.name });
    return redirect(parts.urls.editor(weblog, `templates/${result.id}`), added, ...warnings);
  },
});

/** A button of the list. It leads back there, where a failure is shown too. */
const button = <T>(
  path: string,
  change: (visit: WeblogVisit) => Promise<T>,
  done: (result: T) => Message,
): EditorRoute =>
  route(editorPath(`templates/${path}`), admin, {
    async submit(visit) {
      const { result, warnings } = await changeWithCare(visit, (parts) => change({ ...visit, parts }));
      return redirect(visit.parts.urls.editor(visit.weblog, "templates"), done(result), ...warnings);
    },
  });

const customize = button(
  "customize",
  ({ parts, actor, weblog }) => customizeTheme(parts, actor, weblog),
  () => message("templates.customized"),
);

const use = button(
  "use",
  ({ parts, actor, weblog }) => chooseTheme(parts, actor, weblog, CUSTOM_THEME),
  () => message("templates.inUse"),
);

const home = button(
  "home",
  ({ parts, actor, weblog, body }) => setHomePage(parts, actor, weblog, idFrom(body.homeId)),
  () => message("common.saved"),
);

const remove = button(
  ":id/delete",
  ({ parts, actor, weblog, param }) => deleteTemplate(parts, actor, weblog, idFrom(param("id"))),
  ({ name }) => message("templates.deleted", { name }),
);

const restore = button(
  ":id/restore",
  ({ parts, actor, weblog, param }) => saveTemplate(parts, actor, weblog, { id: idFrom(param("id")) }),
  ({ name }) => message("templates.restored", { name }),
);

export const listRoutes = [list, customize, use, home, remove, restore];
