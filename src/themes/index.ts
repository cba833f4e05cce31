import type { Feature } from "../platform/feature.js";
import { staticFile } from "../platform/http/assets.js";
import { publicPage } from "../platform/http/public-routes.js";
import { customThemesAllowed } from "./custom/template.js";
import { findTheme } from "./installed-themes.js";

const themeFiles = publicPage({
  path: "/themes/:theme/*file",
  query: ["v"],
  respond({ parts, param, query }) {
    const theme = findTheme(parts, param("theme"));
    return theme && staticFile(theme.folder, param("file"), query.v);
  },
});

export const themes: Feature = {
  publicRoutes: [themeFiles],
  settings: [customThemesAllowed],
};
