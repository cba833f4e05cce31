import { sql } from "../../platform/database/sql.js";
import { found } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { compileTemplate } from "../../templating/compile.js";
import { outlineOf, type Outline } from "../../templating/outline.js";
import { parseTemplate } from "../../templating/parse.js";
import type { Template } from "../../templating/scope.js";
import { TREE_FORMAT, type SyntaxTree } from "../../templating/syntax.js";
import { TemplateError } from "../../templating/template-error.js";
import { DEFAULT_THEME } from "../../weblogs/create-weblog.js";
import { findWeblogById, type Weblog } from "../../weblogs/weblog.js";
import { parseAside } from "../custom/parse-aside.js";
import { ACRONYMS, CUSTOM_THEME, MAIN_TEMPLATE, usesCustomTemplates } from "../custom/template.js";
import { stockSet, type PageTemplate, type TemplateSet } from "../rendering/template-set.js";
import { stockSources } from "../stock-theme.js";
import { templatesNamedIn } from "./references.js";

/** The text of one template, read and ready to run. */
export interface Piece {
  name: string;
  source: string;
  tree: SyntaxTree;
  outline: Outline;
  template: Template;
}

export type OwnPiece = Piece & PageTemplate & { id: number };

/** A weblog's templates at one moment, whether or not that is ever committed. */
export interface Design {
  weblog: Weblog;
  /** Its own templates, in use or kept. */
  own: OwnPiece[];
  /** What readers' pages are made from, by name. */
  pieces: Map<string, Piece>;
  pages: PageTemplate[];
  inUse: boolean;
}

type Row = PageTemplate & { id: number; source: string; tree: string | null };

/** Reads past the cache, so that it is right inside a transaction. It shares unchanged pieces with `earlier`. */
export async function readDesign(parts: Parts, { id }: Weblog, earlier?: Design): Promise<Design> {
  const weblog = found(await findWeblogById(parts, id));
  const known = [...(earlier?.own ?? []), ...(earlier?.pieces.values() ?? [])];
  async function pieceOf(name: string, source: string, read: () => Promise<SyntaxTree>): Promise<Piece> {
    const same = known.find((each) => each.name === name && each.source === source);
    const tree = same?.tree ?? (await read().catch(asEmpty));
    const outline = same?.outline ?? outlineOf(tree);
    return { name, source, tree, outline, template: same?.template ?? compileTemplate(name, tree) };
  }

  const rows = await sql<Row>(
    parts.db,
    `select id, name, description, link, content_type, is_home, updated_at, source,
       case when tree_format = $2 then tree end as tree
     from templates where weblog_id = $1 and deleted_at is null and name <> $3 order by lower(name)`,
    [id, TREE_FORMAT, ACRONYMS],
  );
  const own: OwnPiece[] = [];
  for (const { name, source, tree, ...page } of rows) {
    const read = async (): Promise<SyntaxTree> =>
      JSON.parse(tree ?? (await parseAside(weblog, name, source))) as SyntaxTree;
    own.push({ ...page, ...(await pieceOf(name, source, read)) });
  }

  const inUse = usesCustomTemplates(parts, weblog);
  const { theme, pages } = await workingTheme(parts, weblog);
  const pieces = new Map<string, Piece>(inUse ? own.map((each) => [each.name, each]) : []);
  for (const [name, source] of stockSources(parts, theme))
    if (!pieces.has(name)) pieces.set(name, await pieceOf(name, source, async () => parseTemplate(source)));
  return { weblog, own, pieces, pages: inUse ? own : pages, inUse };
}

/** A text that can no longer be read must not stand in the way of the save that mends it. */
function asEmpty(error: unknown): SyntaxTree {
  if (error instanceof TemplateError) return [];
  throw error;
}

async function workingTheme(parts: Parts, weblog: Weblog): Promise<{ theme: string; pages: PageTemplate[] }> {
  const origin = await parts
    .db("templateOrigins")
    .where({ weblogId: weblog.id })
    .first<{ theme: string } | undefined>("theme");
  const theme = weblog.theme === CUSTOM_THEME ? (origin?.theme ?? DEFAULT_THEME) : weblog.theme;
  try {
    return { theme, pages: (await stockSet(parts, theme)).pages };
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    return { theme: DEFAULT_THEME, pages: (await stockSet(parts, DEFAULT_THEME)).pages };
  }
}

export const setOf = ({ pieces, pages }: Design): TemplateSet => ({
  templates: new Map([...pieces].map(([name, { template }]) => [name, template])),
  pages,
});

/** The names under which readers' pages would find another text, or none. */
export const changedNames = (before: Design, after: Design): string[] =>
  [...new Set([...after.pieces.keys(), ...before.pieces.keys()])].filter(
    (name) => before.pieces.get(name)?.source !== after.pieces.get(name)?.source,
  );

/** The pieces that a reader's page can come to run. */
export function reachedPieces({ pieces, pages }: Design): Piece[] {
  const served = pages.filter(({ link, isHome }) => link || isHome).map(({ name }) => name);
  const names = new Set([MAIN_TEMPLATE, "_decorator", "_macros", "_css", ...served]);
  const reached = [];
  // The loop also comes to the names that it adds.
  for (const name of names) {
    const piece = pieces.get(name);
    if (!piece) continue;
    reached.push(piece);
    for (const each of templatesNamedIn(piece.outline)) names.add(each.name);
    for (const text of piece.outline.texts) names.add(text);
  }
  return reached;
}
