import type { Budget } from "./budget.js";
import type { Filter } from "./filter.js";
import { fieldOf, isDict, joined, keysOf, toText, type Value } from "./values.js";

function toJson(value: Value, budget: Budget): string {
  budget.spend(5);
  if (typeof value !== "string" && (typeof value !== "object" || value === null))
    return JSON.stringify(value ?? null);
  if (Array.isArray(value)) {
    const items = budget.deeper(() => value.map((item) => toJson(item, budget)));
    return `[${joined(items, ",", budget)}]`;
  }
  if (isDict(value)) {
    const pair = (key: string): string => `${toJson(key, budget)}:${toJson(fieldOf(value, key), budget)}`;
    return `{${joined(
      budget.deeper(() => keysOf(value, budget).map(pair)),
      ",",
      budget,
    )}}`;
  }
  const text = toText(value, budget);
  budget.spend(text.length / 4);
  return JSON.stringify(text);
}

/** A value as JSON. */
export const dump: Filter = ([value], budget) => toJson(value, budget);
