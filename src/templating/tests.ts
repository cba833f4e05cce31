import type { Filter } from "./filter.js";
import { binaryOperators } from "./operators.js";
import { Callable, isDict, Safe, toNumber, toText } from "./values.js";

const operator =
  (name: keyof typeof binaryOperators): Filter =>
  ([left, right], budget) =>
    binaryOperators[name](left, right, budget);

/** What may follow `is`. */
export const tests = new Map<string, Filter>(
  Object.entries({
    callable: ([value]) => value instanceof Callable,
    defined: ([value]) => value !== undefined,
    divisibleby: ([value, divisor], budget) => toNumber(value, budget) % toNumber(divisor, budget) === 0,
    eq: operator("==="),
    equalto: operator("==="),
    escaped: ([value]) => value instanceof Safe,
    even: ([value], budget) => toNumber(value, budget) % 2 === 0,
    falsy: ([value]) => !value,
    ge: operator(">="),
    greaterthan: operator(">"),
    gt: operator(">"),
    iterable: ([value]) => typeof value === "string" || Array.isArray(value),
    le: operator("<="),
    lessthan: operator("<"),
    lower: ([value], budget) => toText(value, budget).toLowerCase() === value,
    lt: operator("<"),
    mapping: ([value]) => isDict(value),
    ne: operator("!=="),
    null: ([value]) => value === null,
    number: ([value]) => typeof value === "number",
    odd: ([value], budget) => toNumber(value, budget) % 2 === 1,
    sameas: operator("==="),
    string: ([value]) => typeof value === "string",
    truthy: ([value]) => Boolean(value),
    undefined: ([value]) => value === undefined,
    upper: ([value], budget) => toText(value, budget).toUpperCase() === value,
  } satisfies Record<string, Filter>),
);
