import { LRUCache } from "lru-cache";
import type { Reading } from "../../entries/public-entries.js";
import { prepared, sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import { MB } from "../../platform/validation.js";
import { compileTemplate } from "../../templating/compile.js";
import type { Template } from "../../templating/scope.js";
import { TREE_FORMAT, type SyntaxTree } from "../../templating/syntax.js";
import { DEFAULT_THEME } from "../../weblogs/create-weblog.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { parseAside } from "./parse-aside.js";
import { TemplateThrottle } from "./throttle.js";
import { ACRONYMS, templatesScope, type WeblogTemplate } from "./template.js";

export interface OwnPage extends Omit<WeblogTemplate, "source" | "version" | "weblogId" | "deletedAt"> {
  /** Of its name and source. */
  digest: string;
}

/** Lasts until the templates change. */
export interface OwnTemplates {
  /** The theme that they were copied from. */
  origin: string;
  pages: OwnPage[];
  throttle: TemplateThrottle;
}

const DIGEST = "encode(sha256(convert_to(name || '/' || source, 'UTF8')), 'base64')";

export const ownTemplates = ({ parts, freshness }: Reading, weblog: Weblog): Promise<OwnTemplates> =>
  parts.cache.remember(`own templates ${weblog.id}`, freshness, async (own) => {
    own.dependsOn(templatesScope(weblog));
    const pages = await prepared<OwnPage & { origin: string | null }>(
      parts.db,
      `select id, name, description, link, content_type, is_home, updated_at, ${DIGEST} as digest,
         (select theme from template_origins where weblog_id = $1) as origin
       from templates where weblog_id = $1 and deleted_at is null and name <> '${ACRONYMS}' order by lower(name)`,
      [weblog.id],
    );
    return { origin: pages[0]?.origin ?? DEFAULT_THEME, pages, throttle: new TemplateThrottle(parts.clock) };
  });

// By digest, so that the many weblogs which leave most of a copied theme alone share those templates.
const compiled = new LRUCache<string, Template>({ maxSize: 32 * MB });

/** The templates by name, ready to run. */
export async function compileOwn(parts: Parts, pages: OwnPage[]): Promise<Map<string, Template>> {
  const templates = new Map<string, Template>();
  const missing: number[] = [];
  for (const { id, name, digest } of pages) {
    const known = compiled.get(digest);
    if (known) templates.set(name, known);
    else missing.push(id);
  }
  if (missing.length === 0) return templates;

  const rows = await sql<{
    id: number;
    weblogId: number;
    name: string;
    digest: string;
    tree: string | null;
    source: string;
  }>(
    parts.db,
    `select id, weblog_id, name, source, ${DIGEST} as digest, case when tree_format = $2 then tree end as tree
     from templates where id = any($1)`,
    [missing, TREE_FORMAT],
  );
  for (const { id, name, digest, source, ...row } of rows) {
    const tree = row.tree ?? (await parseAside({ id: row.weblogId }, name, source));
    if (row.tree === null)
      await parts.db("templates").where({ id, source }).update({ tree, treeFormat: TREE_FORMAT });
    const template = compiled.get(digest) ?? compileTree(name, tree);
    compiled.set(digest, template, { size: tree.length + 500 });
    templates.set(name, template);
  }
  return templates;
}

export const compileTree = (name: string, tree: string): Template =>
  compileTemplate(name, JSON.parse(tree) as SyntaxTree);
