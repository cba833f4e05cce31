import { Freshness } from "../platform/cache/freshness.js";
import { found } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import type { Template } from "../templating/scope.js";
import { DEFAULT_THEME } from "../weblogs/create-weblog.js";
import { findTheme, installedTemplates, SHARED, templateSources } from "./installed-themes.js";

/** A theme that is no longer installed gives way to the default. */
export const stockThemeName = (parts: Parts, name: string): string =>
  findTheme(parts, name) ? name : DEFAULT_THEME;

const foldersOf = (parts: Parts, name: string): string[] =>
  [SHARED, stockThemeName(parts, name)].map((each) => found(findTheme(parts, each)).folder);

/** The text of a theme's templates over the shared ones, by name. */
export const stockSources = (parts: Parts, name: string): Map<string, string> =>
  new Map(foldersOf(parts, name).flatMap((folder) => [...templateSources(folder)]));

/** The same, ready to run. */
export const stockTemplates = (parts: Parts, name: string): Promise<Map<string, Template>> =>
  parts.cache.remember(`theme ${name}`, new Freshness(), async () => {
    const sets = await Promise.all(foldersOf(parts, name).map((folder) => installedTemplates(parts, folder)));
    return new Map(sets.flatMap((set) => [...set]));
  });
