import { found } from "../platform/errors.js";
import type { PublicResponse } from "../platform/http/finished-response.js";
import { HTML } from "../platform/http/public-routes.js";
import { weblogHeaders } from "../platform/http/security-headers.js";
import { Freshness } from "../platform/cache/freshness.js";
import type { Parts } from "../platform/parts.js";
import { packagePath } from "../platform/paths.js";
import { Renderer } from "../templating/render.js";
import type { Template } from "../templating/scope.js";
import type { Dict } from "../templating/values.js";
import { DEFAULT_THEME } from "../weblogs/create-weblog.js";
import type { Weblog } from "../weblogs/weblog.js";
import { helpers } from "./helpers.js";
import { findTheme, installedTemplates, SHARED } from "./installed-themes.js";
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
  const page = new TemplatePage(viewing, weblog, view);
  const templates = await themeTemplates(parts, weblog.theme);
  const libraries = [...(await installedTemplates(parts, packagePath("views/macros"))).values()];

  let body = "";
  for (let pass = 1; pass === 1 || (pass <= MOST_PASSES && (await page.loadWanted())); pass++) {
    const globals = variablesOf(page);
    const renderer = new Renderer({
      globals: (name) => globals[name],
      find: (name) => templates.get(name),
      libraries,
    });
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
    ...added,
    page.view.variables,
  ) as Dict;
}

/** A theme's templates over the shared ones. A theme that is no longer installed gives way to the default. */
const themeTemplates = (parts: Parts, name: string): Promise<Map<string, Template>> =>
  parts.cache.remember(`theme ${name}`, new Freshness(), async () => {
    const themes = [findTheme(parts, SHARED), findTheme(parts, name) ?? findTheme(parts, DEFAULT_THEME)];
    const sets = await Promise.all(themes.map((theme) => installedTemplates(parts, found(theme).folder)));
    return new Map(sets.flatMap((set) => [...set]));
  });
