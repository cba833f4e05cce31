import { plainText, shorten } from "../platform/html/plain-text.js";
import type { Budget } from "./budget.js";
import type { Filter } from "./filter.js";
import { listFilters } from "./list-filters.js";
import { findText } from "./operators.js";
import { textFilters } from "./text-filters.js";
import { Callable, textOrEmpty, toNumber, type Dict, type Value } from "./values.js";

const onText =
  (work: (text: string, args: Value[], budget: Budget) => Value): Filter =>
  ([value, ...args], budget) =>
    work(textOrEmpty(value, budget), args, budget);

const count = (value: Value, budget: Budget): number => Math.max(0, toNumber(value, budget)) || 0;

const callables = (functions: Record<string, Filter>): Dict =>
  Object.fromEntries(Object.entries(functions).map(([name, call]) => [name, new Callable(call)]));

function removeHtml(html: string, budget: Budget): string {
  // The parser's work on each tag grows with the number of tags left open.
  const tags = html.split("<").length;
  budget.spend(100 + html.length + tags * 10 + (tags * tags) / 20);
  return plainText(html);
}

const emptiness = {
  isEmpty: onText((text) => text === ""),
  isNotEmpty: onText((text) => text !== ""),
};

export const utilities = callables({
  ...emptiness,
  removeHTML: onText((html, _, budget) => removeHtml(html, budget)),
  truncateNicely: onText((html, [lower, upper], budget) =>
    shorten(removeHtml(html, budget), count(upper ?? lower, budget) || 255),
  ),
  escapeHTML: textFilters.forceescape,
  escapeXML: textFilters.forceescape,
  encode: textFilters.urlencode,
  autoformat: textFilters.nl2br,
});

export const stringUtils = callables({
  ...emptiness,
  isBlank: onText((text) => text.trim() === ""),
  capitalize: onText((text) => text.charAt(0).toUpperCase() + text.slice(1)),
  upperCase: textFilters.upper,
  lowerCase: textFilters.lower,
  trim: textFilters.trim,
  replace: textFilters.replace,
  join: listFilters.join,
  abbreviate: onText((text, [length], budget) => shorten(text, count(length, budget) || 255)),
  left: onText((text, [length], budget) => text.slice(0, count(length, budget))),
  right: onText((text, [length], budget) => text.slice(Math.max(0, text.length - count(length, budget)))),
  substring: onText((text, [start, end], budget) =>
    text.slice(toNumber(start, budget), end === undefined ? undefined : toNumber(end, budget)),
  ),
  contains: onText((text, [part], budget) => findText(text, textOrEmpty(part, budget), budget) >= 0),
  startsWith: onText((text, [part], budget) => text.startsWith(textOrEmpty(part, budget))),
  endsWith: onText((text, [part], budget) => text.endsWith(textOrEmpty(part, budget))),
  split: onText((text, [given], budget) => {
    const separator = textOrEmpty(given, budget) || " ";
    findText(text, separator, budget);
    budget.spend(text.length / 2);
    return text.split(separator).filter(Boolean);
  }),
});
