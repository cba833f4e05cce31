import { z } from "zod";
import { invalidField } from "../../platform/errors.js";
import { flag, line, longText, rowId } from "../../platform/validation.js";
import { TemplateError } from "../../templating/template-error.js";
import { readContentType } from "./content-types.js";
import { parseAside } from "./parse-aside.js";
import { ACRONYMS, LARGEST_TEMPLATE, MAIN_TEMPLATE } from "./template.js";

// A name is also a file's name, for `platen theme pull`.
const NAME = /^[\p{L}\p{N}_][^/\\:*?"<>|\p{Cc}]*$/u;
const LINK = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;
/** Addresses under a weblog that are Platen's own. */
const RESERVED_LINK = /^(\d{6}|\d{8}|entry|tags|authors|search|sitemap.*\.xml)$/i;

const SPECIAL_NAMES = [MAIN_TEMPLATE, "_day", "_decorator", "_css", "_macros", ACRONYMS];

export const tidySource = (text: string): string => text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");

/** What is left out stays as it is, or for a new template gets its default. */
export const templateInput = z
  .object({
    /** Without it, the template is told by its name, and added if there is none. */
    id: rowId,
    /** The version that `source` was edited from. With it, a save never overwrites a newer text. */
    version: rowId,
    /** Refuses a name that is taken, where otherwise that template would be changed. */
    isNew: flag,
    name: line(100)
      .min(1)
      .normalize()
      .regex(NAME, { error: "templates.badName" })
      .transform((name) => SPECIAL_NAMES.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name),
    description: line(500),
    link: line(100)
      .normalize()
      .refine((link) => link === "" || LINK.test(link), { error: "templates.badLink" })
      .refine((link) => !isReservedLink(link), { error: "templates.reservedLink" }),
    contentType: line(100)
      .transform(readContentType)
      .refine((type) => type !== undefined, { error: "invalid.choice" }),
    isHome: flag,
    source: z.string().overwrite(tidySource).pipe(longText(LARGEST_TEMPLATE)),
  })
  .partial();

export type TemplateInput = z.output<typeof templateInput>;

const typesByEnding = new Map([
  ["css", "text/css"],
  ["txt", "text/plain"],
  ["json", "application/json"],
  ["xml", "application/xml"],
  ["svg", "image/svg+xml"],
  ["ics", "text/calendar"],
  ["js", "text/javascript"],
]);

export const isReservedLink = (link: string): boolean => RESERVED_LINK.test(link);

/** The link that a name suggests, whether or not it can be had. */
export const linkFor = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_.]+/gu, "-")
    .replace(/-$/, "");

/** The link and content type that a template of this name starts with. */
export function defaultsFor(name: string): { link: string; contentType: string } {
  if (name === "_css") return { link: "_css", contentType: "text/css" };
  if (name === ACRONYMS) return { link: "", contentType: "text/plain" };
  const link = linkFor(name);
  return {
    link: name.startsWith("_") || isReservedLink(link) ? "" : link,
    contentType: typesByEnding.get(/\.(\w+)$/.exec(link)?.[1] ?? "") ?? "text/html",
  };
}

/** The tree to store, or a refusal that names the line. `_acronyms` is a plain list, and is never rendered. */
export async function checkedTree(weblog: { id: number }, name: string, source: string): Promise<string> {
  if (name === ACRONYMS) return "[]";
  return parseAside(weblog, name, source).catch((error: unknown) => {
    if (!(error instanceof TemplateError)) throw error;
    throw invalidField("source", "templates.problemAt", {
      name,
      line: error.line ?? 0,
      problem: error.message,
    });
  });
}
