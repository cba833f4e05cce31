import { found } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import { editorPath, member } from "../../weblogs/member-gate.js";
import { saveTemplate } from "../custom/save-template.js";
import { findTemplate, usesCustomTemplates } from "../custom/template.js";
import { builtInMacros, macroGroups } from "../reference/built-in-macros.js";
import { starterFor } from "./starters.js";

const OVERRIDES = "_macros";

const macrosIn = (source = ""): string[] =>
  [...source.matchAll(/\{%-? *macro +(\w+)/g)].map(([, name = ""]) => name);

export const macroRoute = route(editorPath("templates/macros"), member("design"), {
  show: async ({ parts, weblog }) =>
    view("templates/macros", {
      groups: macroGroups(),
      inUse: usesCustomTemplates(parts, weblog),
      overridden: macrosIn((await findTemplate(parts, weblog, OVERRIDES))?.source),
    }),
  async submit({ parts, actor, weblog, body }) {
    const macro = found(builtInMacros().find(({ name }) => name === body.macro));
    const current = await findTemplate(parts, weblog, OVERRIDES);
    const before = (current?.source ?? starterFor(OVERRIDES)).trimEnd();
    const source = macrosIn(before).includes(macro.name) ? undefined : `${before}\n\n${macro.source}\n`;
    const { id } = await saveTemplate(parts, actor, weblog, {
      name: OVERRIDES,
      source,
      version: current?.version,
    });
    const line = source && before.split("\n").length + 2;
    return redirect(parts.urls.editor(weblog, `templates/${id}`, { line }));
  },
});
