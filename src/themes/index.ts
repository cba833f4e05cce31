import { acronymSource } from "../formatting/hooks.js";
import type { Feature } from "../platform/feature.js";
import { staticFile } from "../platform/http/assets.js";
import { everyone, publicPage } from "../platform/http/public-routes.js";
import { namedInTemplates } from "../weblogs/named-in-templates.js";
import { templatesNaming } from "./checking/uses.js";
import { ACRONYMS, customThemesAllowed, findTemplate } from "./custom/template.js";
import { editRoutes } from "./editor/edit-routes.js";
import { listRoutes } from "./editor/list-routes.js";
import { macroRoute } from "./editor/macro-routes.js";
import { findTheme } from "./installed-themes.js";
import { templatePageRoute } from "./rendering/template-page-route.js";

const themeFiles = publicPage({
  path: "/themes/:theme/*file",
  gate: everyone,
  query: ["v"],
  respond({ parts, param, query }) {
    const theme = findTheme(parts, param("theme"));
    return theme && staticFile(theme.folder, param("file"), query.v);
  },
});

export const themes: Feature = {
  routes: [...listRoutes, macroRoute, ...editRoutes],
  publicRoutes: [themeFiles, templatePageRoute],
  settings: [customThemesAllowed],
  subscriptions: [
    namedInTemplates.on(templatesNaming),
    acronymSource.on(async (parts, { weblog }) => (await findTemplate(parts, weblog, ACRONYMS))?.source),
  ],
};
