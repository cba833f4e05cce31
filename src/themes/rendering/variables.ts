import { Hook } from "../../platform/hooks.js";
import type { Budget } from "../../templating/budget.js";
import { Callable, type PlainDict, type Value } from "../../templating/values.js";
import type { TemplatePage } from "./template-page.js";

/** Makes what a name stands for. It runs only for a page that uses the name, once in each pass. */
export interface Variable {
  (page: TemplatePage): Value;
  /** Set by `shared`. A part that reads any other variable is not kept. */
  facets?: Facet[];
}

/** One way in which the pages of a weblog differ. */
export interface Facet {
  name: string;
  /** Nothing where the page has it to itself. */
  of(page: TemplatePage): string | number | undefined;
}

export const facets = {
  kind: { name: "kind", of: ({ view }) => view.kind },
  category: { name: "category", of: ({ view }) => view.category?.id ?? "" },
  month: { name: "month", of: ({ view }) => view.month ?? "" },
  count: { name: "count", of: ({ view }) => view.entries.length },
  template: { name: "template", of: ({ template }) => template?.id ?? JSON.stringify(template?.name ?? "") },
  /** For what is the same on all lists, and an entry's own on its page. */
  listed: { name: "listed", of: ({ view }) => (view.kind === "entry" ? undefined : "") },
} satisfies Record<string, Facet>;

/**
 * Marks a variable that is the same on all of a weblog's pages that agree in these facets, for one audience. It may
 * depend on the weblog, the site's settings, its arguments, and what it gets from `need` each time it is used.
 */
export const shared = (variable: Variable, ...facets: Facet[]): Variable =>
  Object.assign(variable, { facets });

export const allShared = (variables: Variables): Variables =>
  Object.fromEntries(Object.entries(variables).map(([name, variable]) => [name, shared(variable)]));

export type Variables = Record<string, Variable>;

/** A function that templates can call. It pays the budget for its real cost. */
export const helper =
  (call: (page: TemplatePage, args: Value[], budget: Budget, keywords: PlainDict) => Value): Variable =>
  (page) =>
    new Callable((args, budget, keywords) => call(page, args, budget, keywords));

/** Variables and helpers that a feature gives to templates. Listeners are asked once, and must be synchronous. */
export const templateVariables = new Hook<void, Variables>();
