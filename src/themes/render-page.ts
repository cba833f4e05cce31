import { found } from "../platform/errors.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import { HTML } from "../platform/http/public-routes.js";
import { weblogHeaders } from "../platform/http/security-headers.js";
import { packagePath } from "../platform/paths.js";
import { Renderer } from "../templating/render.js";
import type { Dict } from "../templating/values.js";
import type { Weblog } from "../weblogs/weblog.js";
import { helpers } from "./helpers.js";
import { compileOwn, ownTemplates } from "./custom/own-templates.js";
import { CUSTOM_THEME, usesCustomTemplates } from "./custom/template.js";
import { installedTemplates } from "./installed-themes.js";
import { listHelpers } from "./list-helpers.js";
import { stockTemplates } from "./stock-theme.js";
import { pageVariables } from "./page-variables.js";
import { TemplatePage, templateVariables, type Viewing, type WeblogView } from "./template-page.js";

const MOST_PASSES = 4;

/** Renders a page of a weblog in its theme. */
export async function renderWeblogPage(
  viewing: Viewing,
  weblog: Weblog,
  view: WeblogView,
): Promise<PublicResponse> {
  const { parts } = viewing;
  const own = weblog.theme === CUSTOM_THEME ? await ownTemplates(viewing, weblog) : undefined;
  const pages = usesCustomTemplates(parts, weblog) ? own?.pages : undefined;
  const page = new TemplatePage(viewing, weblog, view, pages);
  const templates = new Map([
    ...(await stockTemplates(parts, own?.origin ?? weblog.theme)),
    ...(await compileOwn(parts, pages ?? [])),
  ]);
  const libraries = [...(await installedTemplates(parts, packagePath("views/macros"))).values()];

  let body = "";
  for (let pass = 1; pass === 1 || (pass <= MOST_PASSES && (await page.loadWanted())); pass++) {
    const globals = variablesOf(page);
    const renderer = new Renderer(
      {
        globals: (name) => globals[name],
        find: (name) => templates.get(name),
        libraries,
      },
      page.budget,
    );
    body = renderer.render(found(templates.get("Weblog")));
  }
  return {
    status: view.kind === "notFound" ? 404 : 200,
    type: HTML,
    body,
    headers: weblogHeaders(parts, weblog),
    subject: { weblogId: weblog.id, entryId: view.kind === "entry" ? view.entries[0]?.id : undefined },
  };
}

function variablesOf(page: TemplatePage): Dict {
  const added = templateVariables
    .listeners(page.parts)
    .map((variables) => variables(page.parts, page) as Dict);
  return Object.assign(
    Object.create(null) as Dict,
    pageVariables(page),
    helpers(page),
    listHelpers(page),
    ...added,
    page.view.variables,
  ) as Dict;
}
