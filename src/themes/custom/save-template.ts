import { queueReformat } from "../../entries/reformatting/reformat.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { weblogScope } from "../../platform/cache/freshness.js";
import { brokenConstraint, lockUntilCommit, onlyRow, sql } from "../../platform/database/sql.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { describeSize, MB, validate } from "../../platform/validation.js";
import { TREE_FORMAT } from "../../templating/syntax.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { writeInWeblog } from "../../weblogs/write-in-weblog.js";
import { addRevision } from "./revisions.js";
import { checkedTree, defaultsFor, templateInput, type TemplateInput } from "./template-input.js";
import {
  ACRONYMS,
  customThemesAllowed,
  findEvenIfDeleted,
  findTemplate,
  MAIN_TEMPLATE,
  TEMPLATE_COLUMNS,
  templatesScope,
  type WeblogTemplate,
} from "./template.js";

const MOST_TEMPLATES = 200;
const MOST_SOURCE = 2 * MB;
const MOST_TREE = 8 * MB;

export const isRequired = (name: string): boolean => name === MAIN_TEMPLATE || name === "_day";

/** Acronyms are no part of a theme, so the site's switch leaves them alone. */
export function requireTemplateRights(parts: Parts, actor: Actor, weblog: Weblog, name?: string): void {
  requirePermission(actor, weblog, "design");
  if (name !== ACRONYMS && !parts.settings.get(customThemesAllowed))
    throw refuse("forbidden", "templates.switchedOff");
}

/** A template that is checked and parsed, and ready to be written. */
export interface Checked {
  fields: TemplateInput & { name: string; source: string };
  tree: string;
}

/** Adds or changes a template. `input` is a `TemplateInput`. */
export async function saveTemplate(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<WeblogTemplate> {
  return saveChecked(parts, actor, weblog, await checkTemplate(parts, actor, weblog, input));
}

export const saveChecked = (
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  checked: Checked,
): Promise<WeblogTemplate> =>
  changeTemplates(parts, weblog, (tx) => writeTemplate(tx, actor, weblog, checked));

/** The slow part of saving, which comes before any transaction. */
export async function checkTemplate(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<Checked> {
  requirePermission(actor, weblog, "design");
  const fields = validate(templateInput, input);
  const current = await templateMeant(parts, weblog, fields);
  const name = fields.name ?? current?.name;
  if (name === undefined) throw invalidField("name", "invalid.required");
  for (const each of [name, current?.name ?? name]) requireTemplateRights(parts, actor, weblog, each);
  const source = fields.source ?? current?.source ?? "";
  // A text that was not given must still be the newest when it is written back.
  const version = fields.version ?? (fields.source === undefined ? current?.version : undefined);
  return { fields: { ...fields, name, source, version }, tree: await checkedTree(weblog, name, source) };
}

async function templateMeant(
  parts: Parts,
  weblog: Weblog,
  { id, name }: TemplateInput,
): Promise<WeblogTemplate | undefined> {
  return id ? found(await findEvenIfDeleted(parts, weblog, id)) : findTemplate(parts, weblog, name ?? "");
}

/** For use inside `changeTemplates`. */
export async function writeTemplate(
  tx: Parts,
  actor: Actor,
  weblog: Weblog,
  { fields, tree }: Checked,
): Promise<WeblogTemplate> {
  const before = await templateMeant(tx, weblog, fields);
  const { id, version: editedFrom, isNew, ...changes } = fields;
  const { name } = fields;
  if (before && isNew) throw invalidField("name", "templates.nameTaken");
  if (before && before.name !== name && isRequired(before.name))
    throw invalidField("name", "templates.required", { name: before.name });
  const differs = Object.entries(changes).some(
    ([field, value]) => value !== undefined && value !== before?.[field as keyof typeof changes],
  );
  if (before && !differs && !before.deletedAt) return before;
  if (before && differs && editedFrom && editedFrom !== before.version)
    throw refuse("conflict", "templates.conflict");
  if (changes.isHome) await tx.db("templates").where({ weblogId: weblog.id }).update({ isHome: false });

  const version = (before?.version ?? 0) + 1;
  const row = {
    ...changes,
    tree,
    treeFormat: TREE_FORMAT,
    version,
    updatedAt: tx.clock.now(),
    deletedAt: null,
  };
  const defaults = defaultsFor(name);
  const write = before
    ? tx.db("templates").where({ id: before.id }).update(row)
    : tx.db("templates").insert({
        ...row,
        weblogId: weblog.id,
        link: changes.link ?? (await freeLink(tx, weblog, defaults.link)),
        contentType: changes.contentType ?? defaults.contentType,
      });
  const saved = onlyRow(await write.returning<WeblogTemplate[]>(TEMPLATE_COLUMNS));
  if ((saved.isHome || name === MAIN_TEMPLATE) && saved.contentType !== "text/html")
    throw invalidField("contentType", "templates.homeIsHtml");
  if (before?.source !== saved.source) await addRevision(tx, actor, saved);
  if (name === ACRONYMS || before?.name === ACRONYMS) await queueReformat(tx, weblog, ["acronyms"]);
  return saved;
}

/** A link that nobody asked for is never a reason to refuse a template. */
async function freeLink(tx: Parts, weblog: Weblog, wanted: string): Promise<string> {
  const links = await tx
    .db("templates")
    .where({ weblogId: weblog.id, deletedAt: null })
    .pluck<string[]>("link");
  let link = wanted;
  for (let number = 2; link && links.some((each) => each.toLowerCase() === link); number++)
    link = `${number}-${wanted}`;
  return link;
}

/** One change at a time to a weblog's templates, within their limits, and announced. */
export function changeTemplates<T>(
  parts: Parts,
  weblog: Weblog,
  change: (tx: Parts) => Promise<T>,
): Promise<T> {
  return writeInWeblog(parts, weblog, async (tx) => {
    await lockUntilCommit(tx.db, `templates of ${weblog.id}`);
    const result = await change(tx).catch((error: unknown) => {
      const field = /^templates_(name|link)_taken$/.exec(brokenConstraint(error) ?? "")?.[1];
      throw field ? invalidField(field, `templates.${field}Taken`) : error;
    });
    await checkLimits(tx, weblog);
    await tx.db("templateFailures").where({ weblogId: weblog.id }).delete();
    await announceChange(tx, templatesScope(weblog), weblogScope(weblog));
    return result;
  });
}

async function checkLimits(tx: Parts, weblog: Weblog): Promise<void> {
  const { count, source, tree } = onlyRow(
    await sql<{ count: number; source: number; tree: number }>(
      tx.db,
      `select count(*), sum(octet_length(source)) as source, sum(octet_length(tree)) as tree
       from templates where weblog_id = $1 and deleted_at is null`,
      [weblog.id],
    ),
  );
  if (count > MOST_TEMPLATES) throw refuse("tooLarge", "templates.tooMany", { limit: MOST_TEMPLATES });
  if (source > MOST_SOURCE)
    throw refuse("tooLarge", "templates.tooLarge", { limit: describeSize(MOST_SOURCE) });
  if (tree > MOST_TREE) throw refuse("tooLarge", "templates.tooComplex");
}
