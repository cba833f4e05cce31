import type { Budget } from "./budget.js";
import { TemplateError } from "./template-error.js";
import { isDict, toNumber, toPrimitive, toText, type Value } from "./values.js";

type Binary = (left: Value, right: Value, budget: Budget) => Value;

const isObject = (value: Value): boolean => typeof value === "object" && value !== null;

const arithmetic =
  (operate: (left: number, right: number) => number): Binary =>
  (left, right, budget) =>
    operate(toNumber(left, budget), toNumber(right, budget));

// Operands are primitives by then, so JavaScript's own rules for mixed types apply.
const comparison =
  (compare: (left: number, right: number) => boolean): Binary =>
  (left, right, budget) =>
    compare(toPrimitive(left, budget) as number, toPrimitive(right, budget) as number);

export function strictlyEqual(left: Value, right: Value, budget: Budget): boolean {
  if (typeof left === "string" && typeof right === "string")
    budget.spendOnText(Math.min(left.length, right.length));
  else if (isObject(left) && isObject(right)) budget.identitiesCompared++;
  return left === right;
}

function looselyEqual(left: Value, right: Value, budget: Budget): boolean {
  if (isObject(left) && isObject(right)) return strictlyEqual(left, right, budget);
  // eslint-disable-next-line eqeqeq -- this is the template's own ==
  return toPrimitive(left, budget) == toPrimitive(right, budget);
}

function add(left: Value, right: Value, budget: Budget): Value {
  const a = toPrimitive(left, budget);
  const b = toPrimitive(right, budget);
  if (typeof a !== "string" && typeof b !== "string") return Number(a) + Number(b);
  const text = String(a) + String(b);
  budget.checkSize(text.length);
  return text;
}

/** Where `part` first stands in `text`. A search can be slow for a long part, and is priced so. */
export function findText(text: string, part: string, budget: Budget): number {
  budget.spend(part.length > 200 ? (text.length * part.length) / 2000 : 0);
  return text.indexOf(part);
}

function contains(item: Value, container: Value, budget: Budget): boolean {
  if (typeof container === "string")
    return findText(toText(container, budget), toText(item, budget), budget) >= 0;
  if (isDict(container)) return Object.hasOwn(container, toText(item, budget));
  if (!Array.isArray(container))
    throw new TemplateError('"in" needs a list, a text or a dictionary on its right.');
  budget.spend(container.length);
  return container.some((each) => strictlyEqual(each, item, budget));
}

export const binaryOperators = {
  "+": add,
  "-": arithmetic((a, b) => a - b),
  "*": arithmetic((a, b) => a * b),
  "/": arithmetic((a, b) => a / b),
  "%": arithmetic((a, b) => a % b),
  "**": arithmetic((a, b) => a ** b),
  "<": comparison((a, b) => a < b),
  ">": comparison((a, b) => a > b),
  "<=": comparison((a, b) => a <= b),
  ">=": comparison((a, b) => a >= b),
  "==": looselyEqual,
  "!=": (left, right, budget) => !looselyEqual(left, right, budget),
  "===": strictlyEqual,
  "!==": (left, right, budget) => !strictlyEqual(left, right, budget),
  in: contains,
} satisfies Record<string, Binary>;

export const unaryOperators = {
  not: (operand) => !operand,
  "-": (operand, budget) => -toNumber(operand, budget),
  "+": toNumber,
  floor: (operand, budget) => Math.floor(toNumber(operand, budget)),
} satisfies Record<string, (operand: Value, budget: Budget) => Value>;
