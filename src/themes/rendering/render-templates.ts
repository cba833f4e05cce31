import { relinkPage } from "../../formatting/relink.js";
import { Freshness } from "../../platform/cache/freshness.js";
import { found } from "../../platform/errors.js";
import { withEagerPicture } from "../../platform/html/pictures.js";
import type { PublicResponse } from "../../platform/http/finished-response.js";
import { weblogHeaders } from "../../platform/http/security-headers.js";
import type { Parts } from "../../platform/parts.js";
import { packagePath } from "../../platform/paths.js";
import { Renderer } from "../../templating/render.js";
import type { Place, Template } from "../../templating/scope.js";
import { TemplateError } from "../../templating/template-error.js";
import { Safe } from "../../templating/values.js";
import { isMarkup, servedType } from "../custom/content-types.js";
import { MAIN_TEMPLATE } from "../custom/template.js";
import { decorate } from "./decorator.js";
import { helpers } from "./helpers.js";
import { installedTemplates } from "../installed-themes.js";
import { KeptParts, type Lesson } from "./kept-parts.js";
import { listHelpers } from "./list-helpers.js";
import { pageVariables } from "./page-variables.js";
import { PageOptions } from "./page-options.js";
import { rollerVariables } from "./roller-variables.js";
import { pageBegins, type TemplatePage, type WeblogView } from "./template-page.js";
import { homeTemplate, type PageTemplate, type TemplateSet } from "./template-set.js";
import { templateVariables, type Facet, type Variable } from "./variables.js";

const MOST_PASSES = 5;

export const MACRO_FOLDER = packagePath("views/macros");

/** The template that makes a view. */
export function templateFor(pages: PageTemplate[], view: WeblogView): PageTemplate | undefined {
  const name = view.template ?? (view.kind === "home" ? homeTemplate(pages) : MAIN_TEMPLATE);
  return pages.find((each) => each.name === name);
}

const tables = new WeakMap<Parts["features"], Map<string, Variable>>();

/** Everything that a template can name, but for macros, its view's own variables and its options. */
export function variablesOf(parts: Parts): Map<string, Variable> {
  let table = tables.get(parts.features);
  if (!table) {
    const groups = [
      rollerVariables,
      listHelpers,
      helpers,
      pageVariables,
      ...templateVariables.answers(parts),
    ];
    tables.set(parts.features, (table = new Map(groups.flatMap((group) => Object.entries(group)))));
  }
  return table;
}

const builtInLibrary = (parts: Parts): Promise<Template["macros"]> =>
  parts.cache.remember("built-in macros", new Freshness(), async () => {
    const files = await installedTemplates(parts, MACRO_FOLDER);
    return new Map([...files.values()].flatMap(({ macros }) => [...macros]));
  });

/** Nothing for a page that is not made for the cache, such as a preview, whose entries may never be saved. */
function keptPartsOf(
  page: TemplatePage,
  { lessons, id }: TemplateSet,
  escapes: boolean,
  facetsOf: (name: string) => Facet[] | undefined,
): KeptParts | undefined {
  const { weblog, viewer, view, freshness } = page;
  if (freshness.since === undefined || !lessons) return undefined;
  const audience = viewer ? `${viewer.roles.get(weblog.id)} ${viewer.isAdmin}` : "";
  const prefix = `${weblog.id} ${id} ${audience} ${escapes ? "" : "plain"} ${Object.keys(view.variables ?? {}).join()} `;
  let ofKind = lessons.get(view.kind);
  if (!ofKind) lessons.set(view.kind, (ofKind = new Map<Place, Lesson>()));
  return new KeptParts(page, prefix, ofKind, facetsOf);
}

/** Renders a page from one set of templates, again as long as it asks for more. Throws what they do wrong. */
export async function renderTemplates(page: TemplatePage, set: TemplateSet): Promise<PublicResponse> {
  const { parts, weblog, view, budget } = page;
  const { templates } = set;
  const current = (page.template = templateFor(set.pages, view));
  const main = found(templates.get(current?.name ?? MAIN_TEMPLATE));
  const decorator = templates.get("_decorator");
  const overrides = templates.get("_macros");
  const variables = variablesOf(parts);
  const builtIn = await builtInLibrary(parts);
  const options = new PageOptions(page, current?.contentType ?? "text/html", main.name === MAIN_TEMPLATE);

  function renderOnce(): string {
    const own = Object.assign(options.helpers(), page.view.variables);
    const escapes = isMarkup(options.contentType);
    const keeper = (page.keptParts = keptPartsOf(page, set, escapes, (name) => {
      // Whether an entry's page shows its comments is told by these names being used.
      if (view.kind === "entry" && /^show(Comments|CommentForm)$/.test(name)) return undefined;
      if (Object.hasOwn(own, name)) return undefined;
      return variables.has(name) ? variables.get(name)?.facets : [];
    }));
    const renderer = new Renderer(
      {
        globals(name) {
          options.names.add(name);
          return Object.hasOwn(own, name) ? own[name] : variables.get(name)?.(page);
        },
        macro: (name) => overrides?.macros.get(name) ?? builtIn.get(name),
        find: (name) => templates.get(name),
        escapes,
        keeper,
      },
      budget,
    );
    const body = renderer.render(main);
    if (!decorator || main === decorator || options.contentType !== "text/html") return body;
    budget.spend(body.length / 50);
    const decorated = decorate(body, (html) =>
      renderer.render(decorator, { decorator_body: new Safe(html) }),
    );
    budget.checkSize(decorated.length);
    return decorated;
  }

  pageBegins.answers(parts, page);
  await page.loadWanted();
  let body = renderOnce();
  for (let pass = 1; ; pass++) {
    const loaded = await page.loadWanted();
    const applied = await options.apply();
    if (!loaded && !applied) break;
    if (pass === MOST_PASSES)
      throw new TemplateError(
        `The page still asks for more after ${MOST_PASSES} rounds of loading; ask for less that depends on what was loaded before.`,
      );
    body = renderOnce();
  }
  if (options.contentType === "text/html") body = withEagerPicture(body);
  return {
    status: view.kind === "notFound" ? 404 : 200,
    type: servedType(options.contentType, weblog),
    body: relinkPage(parts.urls, body, options.contentType),
    pieces: page.keptParts?.reused ?? [],
    headers: weblogHeaders(parts, weblog),
    subject:
      options.contentType === "text/html"
        ? { weblogId: weblog.id, entryId: view.kind === "entry" ? view.entries[0]?.id : undefined }
        : undefined,
  };
}
