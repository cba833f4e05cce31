import { unescape } from "node:querystring";
import type { Parts } from "../parts.js";
import type { EditorRoute, Writing } from "../http/editor-routes.js";
import type { Fields } from "../http/request-fields.js";

type Field = [name: string, value: string];

/** Such as "true", "Europe/Paris" or a key: more likely chosen from a list, or hidden, than written. */
const TOKEN = /^[\w./:+-]{1,40}$/;

/** The words that someone typed into a form, without its secrets and its plumbing. */
export const typedFields = (body: Fields): [string, unknown][] =>
  Object.entries(body).filter(([name]) => !/^_|password|secret/i.test(name));

/** One pair for each value, as a browser sends them. */
export const flatFields = (fields: [string, unknown][]): Field[] =>
  fields.flatMap(([name, value]) =>
    [value].flat().map((each): Field => [name, typeof each === "string" ? each : JSON.stringify(each)]),
  );

/** Parts the filled fields into writing and the rest. Where the route does not tell which is which, it guesses. */
export function sortFields(
  { catalogue }: Parts,
  fields: Field[],
  writing: Writing | undefined,
): { words: Field[]; others: Field[] } {
  const isWriting = ([name, value]: Field): boolean =>
    writing ? writing.fields.includes(name) : catalogue.has(`typed.${name}`) || !TOKEN.test(value);
  const filled = fields.filter(([, value]) => value !== "");
  return { words: filled.filter(isWriting), others: filled.filter((field) => !isWriting(field)) };
}

export interface Destination {
  route: EditorRoute;
  param: (name: string) => string;
}

/** The route that takes a form for this address, or that shows its page. */
export function destinationOf(
  { features, urls }: Parts,
  url: string,
  handler: "submit" | "show" = "submit",
): Destination | undefined {
  const segments = (url.split("?")[0] ?? "").slice(urls.basePath.length).replace(/\/$/, "").split("/");
  const fits = (part: string, index: number): boolean =>
    part.startsWith(":") || part === segments[index]?.toLowerCase();
  for (const route of features.flatMap((feature) => feature.routes ?? [])) {
    const pattern = route.path.split("/");
    if (route[handler] && pattern.length === segments.length && pattern.every(fits))
      return { route, param: (name) => unescape(segments[pattern.indexOf(`:${name}`)] ?? "") };
  }
  return undefined;
}
