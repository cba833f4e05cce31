import { requireRole, type Actor } from "../../platform/actor.js";
import { announceChange } from "../../platform/cache/changes.js";
import { weblogScope } from "../../platform/cache/freshness.js";
import { brokenConstraint, lockUntilCommit, onlyRow, sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { describeSize, MB, validate } from "../../platform/validation.js";
import { TREE_FORMAT } from "../../templating/syntax.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { checkedTree, defaultsFor, templateInput, type TemplateInput } from "./template-input.js";
import {
  customThemesAllowed,
  findTemplate,
  MAIN_TEMPLATE,
  TEMPLATE_COLUMNS,
  templatesScope,
  type WeblogTemplate,
} from "./template.js";

const MOST_TEMPLATES = 200;
const MOST_SOURCE = 2 * MB;
const MOST_TREE = 8 * MB;
const REVISIONS_KEPT = 100;

export const isRequired = (name: string): boolean => name === MAIN_TEMPLATE || name === "_day";

/** Acronyms are no part of a theme, so the site's switch leaves them alone. */
export function requireTemplateRights(parts: Parts, actor: Actor, weblog: Weblog, name?: string): void {
  requireRole(actor, weblog, "admin");
  if (name !== "_acronyms" && !parts.settings.get(customThemesAllowed))
    throw refuse("forbidden", "templates.switchedOff");
}

/** Adds or changes a template. `input` is a `TemplateInput`. */
export async function saveTemplate(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<WeblogTemplate> {
  requireRole(actor, weblog, "admin");
  const fields = validate(templateInput, input);
  const current = await templateMeant(parts, weblog, fields);
  const name = fields.name ?? current?.name;
  if (name === undefined) throw invalidField("name", "invalid.required");
  requireTemplateRights(parts, actor, weblog, name);
  const source = fields.source ?? current?.source ?? "";
  const tree = await checkedTree(name, source);
  return changeTemplates(parts, weblog, (tx) =>
    writeTemplate(tx, actor, weblog, { ...fields, name, source }, tree),
  );
}

async function templateMeant(
  parts: Parts,
  weblog: Weblog,
  { id, name }: TemplateInput,
): Promise<WeblogTemplate | undefined> {
  return id ? found(await findTemplate(parts, weblog, id)) : findTemplate(parts, weblog, name ?? "");
}

/** Inside `changeTemplates`, with the tree of `fields.source`. */
export async function writeTemplate(
  tx: Parts,
  actor: Actor,
  weblog: Weblog,
  fields: TemplateInput & { name: string; source: string },
  tree: string,
): Promise<WeblogTemplate> {
  const before = await templateMeant(tx, weblog, fields);
  const { id, version: editedFrom, ...changes } = fields;
  const { name, source } = fields;
  if (before && before.name !== name && isRequired(before.name))
    throw invalidField("name", "templates.required", { name: before.name });
  const isNewText = before?.source !== source;
  if (before && editedFrom && editedFrom !== before.version && isNewText)
    throw refuse("conflict", "templates.conflict");
  if (changes.isHome) await tx.db("templates").where({ weblogId: weblog.id }).update({ isHome: false });

  const version = (before?.version ?? 0) + Number(isNewText);
  const row = { ...changes, tree, treeFormat: TREE_FORMAT, version, updatedAt: tx.clock.now() };
  const defaults = defaultsFor(name);
  const write = before
    ? tx.db("templates").where({ id: before.id }).update(row)
    : tx.db("templates").insert({
        ...row,
        weblogId: weblog.id,
        link: changes.link ?? defaults.link,
        contentType: changes.contentType ?? defaults.contentType,
      });
  const saved = onlyRow(await write.returning<WeblogTemplate[]>(TEMPLATE_COLUMNS));
  if (saved.isHome && saved.contentType !== "text/html") throw invalidField("isHome", "templates.homeIsHtml");
  if (isNewText) {
    const revisions = () => tx.db("templateRevisions").where({ templateId: saved.id });
    const authorName = actor.fullName;
    await revisions().insert({ templateId: saved.id, version, source, authorName, savedAt: row.updatedAt });
    await revisions()
      .where("version", "<=", version - REVISIONS_KEPT)
      .delete();
  }
  return saved;
}

/** One change at a time to a weblog's templates, within their limits, and announced. */
export function changeTemplates<T>(
  parts: Parts,
  weblog: Weblog,
  change: (tx: Parts) => Promise<T>,
): Promise<T> {
  return inTransaction(parts, async (tx) => {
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
