import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Freshness } from "../platform/cache/freshness.js";
import type { Parts } from "../platform/parts.js";
import { packagePath } from "../platform/paths.js";
import { decodeText } from "../platform/xml/decode.js";
import { compileTemplate } from "../templating/compile.js";
import { parseTemplate } from "../templating/parse.js";
import type { Template } from "../templating/scope.js";
import { TemplateError } from "../templating/template-error.js";
import { CUSTOM_THEME } from "./custom/template.js";

/** The folder whose templates and files every theme builds on. */
export const SHARED = "_shared";

export interface Theme {
  name: string;
  folder: string;
}

const themeFolders = ({ config }: Parts): string[] => [join(config.dataDir, "themes"), packagePath("themes")];

/** Every folder with a `Weblog.njk`. The operator's own take the place of ours with the same name. */
export function listThemes(parts: Parts): Theme[] {
  const names = themeFolders(parts).flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []));
  return [...new Set(names)]
    .filter((name) => name !== SHARED)
    .sort()
    .flatMap((name) => findTheme(parts, name) ?? []);
}

export function findTheme(parts: Parts, name: string): Theme | undefined {
  if (name === SHARED) return { name, folder: packagePath("themes", SHARED) };
  if (name === CUSTOM_THEME || !/^[\p{L}\p{N}][^/\\\0]*$/u.test(name)) return undefined;
  const folder = themeFolders(parts)
    .map((each) => join(each, name))
    .find((each) => existsSync(join(each, "Weblog.njk")));
  return folder === undefined ? undefined : { name, folder };
}

/** The source of each `NAME.njk` in a folder, by name. */
export const templateSources = (folder: string): Map<string, string> =>
  new Map(
    readdirSync(folder)
      .filter((file) => file.endsWith(".njk"))
      .map((file) => [basename(file, ".njk"), decodeText(readFileSync(join(folder, file)))]),
  );

/** The templates of an installed folder, compiled once. They take the same restricted path as a blogger's. */
export const installedTemplates = (parts: Parts, folder: string): Promise<Map<string, Template>> =>
  parts.cache.remember(`templates in ${folder}`, new Freshness(), () =>
    Promise.resolve(
      new Map([...templateSources(folder)].map(([name, source]) => [name, compile(name, source)])),
    ),
  );

// Any change of the site's settings empties the cache, and parsing every macro again would hold up readers.
const compiled = new Map<string, Template>();

function compile(name: string, source: string): Template {
  try {
    const key = `${name}/${source}`;
    const template = compiled.get(key) ?? compileTemplate(name, parseTemplate(source));
    compiled.set(key, template);
    return template;
  } catch (error) {
    if (error instanceof TemplateError) error.template = name;
    throw error;
  }
}
