import { dump } from "./dump.js";
import type { Filter } from "./filter.js";
import { listFilters } from "./list-filters.js";
import { textFilters } from "./text-filters.js";
import { toNumber, toText } from "./values.js";

const fallback: Filter = ([value, other, ifFalsy]) =>
  (ifFalsy ? value : value !== undefined) ? value : other;

const numberFilters = {
  abs: ([value], budget) => Math.abs(toNumber(value, budget)),
  float: ([value, other], budget) => {
    const number = parseFloat(toText(value, budget));
    return Number.isNaN(number) ? other : number;
  },
  int: ([value, other], budget) => {
    const number = parseInt(toText(value, budget), 10);
    return Number.isNaN(number) ? other : number;
  },
  round: ([value, digits, method], budget) => {
    const factor = 10 ** toNumber(digits || 0, budget);
    const round = method === "ceil" ? Math.ceil : method === "floor" ? Math.floor : Math.round;
    return round(toNumber(value, budget) * factor) / factor;
  },
} satisfies Record<string, Filter>;

/** What may follow `|`. */
export const filters = new Map<string, Filter>(
  Object.entries({ d: fallback, default: fallback, dump, ...numberFilters, ...textFilters, ...listFilters }),
);
