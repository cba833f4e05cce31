import { found } from "../platform/errors.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import { weblogHeaders } from "../platform/http/security-headers.js";
import { packagePath } from "../platform/paths.js";
import { Renderer } from "../templating/render.js";
import { Safe, type Dict, type Value } from "../templating/values.js";
import { isMarkup, servedType } from "./custom/content-types.js";
import { MAIN_TEMPLATE } from "./custom/template.js";
import { decorate } from "./decorator.js";
import { helpers } from "./helpers.js";
import { installedTemplates } from "./installed-themes.js";
import { listHelpers } from "./list-helpers.js";
import { pageVariables } from "./page-variables.js";
import { PageWishes } from "./page-wishes.js";
import { rollerVariables } from "./roller-variables.js";
import { templateVariables, type TemplatePage, type WeblogView } from "./template-page.js";
import { homeTemplate, type PageTemplate, type TemplateSet } from "./template-set.js";

const MOST_PASSES = 5;

export const MACRO_FOLDER = packagePath("views/macros");

/** The template that makes a view. */
export function templateFor(pages: PageTemplate[], view: WeblogView): PageTemplate | undefined {
  const name = view.template ?? (view.kind === "home" ? homeTemplate(pages) : MAIN_TEMPLATE);
  return pages.find((each) => each.name === name);
}

/** Everything that a template can name, but for macros. An earlier dictionary hides a later one. */
export const variablesOf = (page: TemplatePage, wishes: PageWishes, current?: PageTemplate): Dict[] => [
  page.view.variables ?? {},
  ...templateVariables.listeners(page.parts).map((variables) => variables(page.parts, page) as Dict),
  pageVariables(page, current),
  helpers(page),
  listHelpers(page),
  wishes.helpers(),
  rollerVariables(page),
];

/** Renders a page from one set of templates, again as long as it asks for more. Throws what they do wrong. */
export async function renderTemplates(page: TemplatePage, set: TemplateSet): Promise<PublicResponse> {
  const { parts, weblog, view, budget } = page;
  const { templates } = set;
  const current = templateFor(set.pages, view);
  const main = found(templates.get(current?.name ?? MAIN_TEMPLATE));
  const [decorator, overrides] = [templates.get("_decorator"), templates.get("_macros")];
  const builtIn = await installedTemplates(parts, MACRO_FOLDER);
  const libraries = [...(overrides ? [overrides] : []), ...builtIn.values()];
  const wishes = new PageWishes(page, current?.contentType ?? "text/html", main.name === MAIN_TEMPLATE);

  function renderOnce(): string {
    const variables = variablesOf(page, wishes, current);
    const globals = (name: string): Value => {
      wishes.names.add(name);
      return variables.find((each) => Object.hasOwn(each, name))?.[name];
    };
    const escapes = isMarkup(wishes.contentType);
    const renderer = new Renderer(
      { globals, find: (name) => templates.get(name), libraries, escapes },
      budget,
    );
    const body = renderer.render(main);
    if (!decorator || main === decorator || wishes.contentType !== "text/html") return body;
    budget.spend(body.length / 50);
    const decorated = decorate(body, (html) =>
      renderer.render(decorator, { decorator_body: new Safe(html) }),
    );
    budget.checkSize(decorated.length);
    return decorated;
  }

  let body = renderOnce();
  for (let pass = 1; pass < MOST_PASSES; pass++) {
    const [loaded, granted] = [await page.loadWanted(), await wishes.grant()];
    if (!loaded && !granted) break;
    body = renderOnce();
  }
  return {
    status: view.kind === "notFound" ? 404 : 200,
    type: servedType(wishes.contentType, weblog),
    body,
    headers: weblogHeaders(parts, weblog),
    subject:
      wishes.contentType === "text/html"
        ? { weblogId: weblog.id, entryId: view.kind === "entry" ? view.entries[0]?.id : undefined }
        : undefined,
  };
}
