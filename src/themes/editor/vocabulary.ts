import type { Parts } from "../../platform/parts.js";
import { filters } from "../../templating/filters.js";
import { Callable, isDict } from "../../templating/values.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { PageOptions } from "../rendering/page-options.js";
import { asStranger } from "../rendering/previewing.js";
import { builtInMacros } from "../reference/built-in-macros.js";
import { variablesOf } from "../rendering/render-templates.js";
import { TemplatePage, type WeblogView } from "../rendering/template-page.js";
import { newestEntryView } from "./preview.js";

/** What the editor suggests. */
export interface Vocabulary {
  macros: { name: string; signature: string; description: string }[];
  functions: string[];
  /** Each with the names of its fields. */
  variables: Record<string, string[]>;
  filters: string[];
}

/** Taken from a real page of the weblog, so that it cannot fall out of step. */
export async function vocabulary(parts: Parts, weblog: Weblog, given?: WeblogView): Promise<Vocabulary> {
  const viewing = asStranger(parts);
  const view = given ??
    (await newestEntryView(viewing, weblog)) ?? { kind: "home", title: "", url: "/", entries: [] };
  const page = new TemplatePage(viewing, weblog, view);
  page.template = { name: "", description: "", link: "", contentType: "text/html", isHome: false };
  const all = [
    ...[...variablesOf(parts)].map(([name, make]) => [name, make(page)] as const),
    ...Object.entries(new PageOptions(page, page.template.contentType, true).helpers()),
  ];
  return {
    macros: builtInMacros().map(({ name, signature, description }) => ({ name, signature, description })),
    functions: all.filter(([, value]) => value instanceof Callable).map(([name]) => name),
    variables: Object.fromEntries(
      all
        .filter(([, value]) => !(value instanceof Callable))
        .map(([name, value]) => [name, isDict(value) ? Object.keys(value) : []]),
    ),
    filters: [...filters.keys()],
  };
}
