import { queueReformat } from "../../entries/reformatting/reformat.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { chooseTheme, customizeTheme } from "./choose-theme.js";
import { findRevision } from "./revisions.js";
import {
  changeTemplates,
  isRequired,
  requireTemplateRights,
  saveTemplate,
  writeTemplate,
  type Checked,
} from "./save-template.js";
import {
  ACRONYMS,
  CUSTOM_THEME,
  findEvenIfDeleted,
  findTemplate,
  hasCustomTemplates,
  type WeblogTemplate,
} from "./template.js";

const DELETED_KEPT = 50;

/** The last deleted first. */
export const listDeletedTemplates = (parts: Parts, weblog: Weblog): Promise<{ id: number; name: string }[]> =>
  parts
    .db("templates")
    .select<{ id: number; name: string }[]>("id", "name", "deletedAt")
    .where({ weblogId: weblog.id })
    .whereNotNull("deletedAt")
    .orderBy([
      { column: "deletedAt", order: "desc" },
      { column: "id", order: "desc" },
    ]);

export function deleteTemplate(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
): Promise<WeblogTemplate> {
  requirePermission(actor, weblog, "design");
  return changeTemplates(parts, weblog, async (tx) => {
    const template = found(await findTemplate(tx, weblog, id));
    if (isRequired(template.name)) throw refuse("invalid", "templates.required", { name: template.name });
    const forgotten = (await listDeletedTemplates(tx, weblog)).slice(DELETED_KEPT - 1).map((each) => each.id);
    await tx.db("templates").whereIn("id", forgotten).delete();
    await tx.db("templates").where({ id }).update({ deletedAt: tx.clock.now(), isHome: false });
    if (template.name === ACRONYMS) await queueReformat(tx, weblog, ["acronyms"]);
    return template;
  });
}

/** Saves an earlier text as the newest, so that reverting loses nothing either. */
export async function revertTemplate(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  version: number,
): Promise<WeblogTemplate> {
  requirePermission(actor, weblog, "design");
  const template = found(await findEvenIfDeleted(parts, weblog, id));
  const { source } = found(await findRevision(parts, template, { version }));
  return saveTemplate(parts, actor, weblog, { id, source });
}

export const canBeHome = ({ name, contentType }: Pick<WeblogTemplate, "name" | "contentType">): boolean =>
  contentType === "text/html" && !name.startsWith("_");

export async function setHomePage(parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<void> {
  requireTemplateRights(parts, actor, weblog);
  await changeTemplates(parts, weblog, async (tx) => {
    const template = await findTemplate(tx, weblog, id);
    if (!template || !canBeHome(template)) throw invalidField("homeId", "invalid.choice");
    await tx.db("templates").where({ weblogId: weblog.id, isHome: true }).update({ isHome: false });
    await tx.db("templates").where({ id }).update({ isHome: true });
  });
}

/** Saves all of the templates or none, and puts the weblog's own set to use. Gives the names that changed. */
export function installTemplates(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  all: Checked[],
): Promise<string[]> {
  requirePermission(actor, weblog, "design");
  return changeTemplates(parts, weblog, async (tx) => {
    if (all.some(({ fields }) => fields.name !== ACRONYMS)) {
      if (await hasCustomTemplates(tx, weblog)) await chooseTheme(tx, actor, weblog, CUSTOM_THEME);
      else await customizeTheme(tx, actor, weblog);
    }
    const changed = [];
    for (const checked of all) {
      const before = await findTemplate(tx, weblog, checked.fields.name);
      const saved = await writeTemplate(tx, actor, weblog, checked);
      if (saved.version !== before?.version) changed.push(saved.name);
    }
    return changed;
  });
}
