import { escapeHtml } from "../platform/html/escape.js";
import type { Budget } from "./budget.js";

/** HTML that is written out as it is. */
export class Safe {
  constructor(readonly html: string) {}
}

/** A macro, or a helper of ours. Templates can call nothing else. */
export class Callable {
  constructor(readonly call: (args: Value[], budget: Budget, keywords: PlainDict) => Value) {}
}

/** All that a template can hold. It never sees inside a `Safe`, a `Callable` or a `Date`. */
export type Value = undefined | null | boolean | number | string | Safe | Callable | Date | Value[] | Dict;

/**
 * A field that is worked out when a template first reads it, and again for as long as it has no value.
 * A getter would do, but V8 keeps each one, and the whole page with it, until the next full collection.
 */
export class Lazy {
  private value: Value;

  constructor(private readonly make: () => Value) {}

  read(): Value {
    return (this.value ??= this.make());
  }
}

/** A field that says so each time it is read. */
export class Watched extends Lazy {
  constructor(
    private readonly onRead: () => void,
    make: () => Value,
  ) {
    super(make);
  }

  override read(): Value {
    this.onRead();
    return super.read();
  }
}

export interface Dict {
  [key: string]: Value | Lazy;
}

/** One that a template made, so none of its fields is lazy. */
export type PlainDict = Record<string, Value>;

export const isDict = (value: Value): value is Dict => {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
};

/** Without a prototype, so that `__proto__` is a key like any other. */
export const newDict = (): PlainDict => Object.create(null) as PlainDict;

export const NO_KEYWORDS: PlainDict = Object.freeze(newDict());

/** What JavaScript's `String` would give, but with no method of the value called, and paid for. */
export function toText(value: Value, budget: Budget): string {
  const text = typeof value === "string" ? value : describe(value, budget);
  budget.spendOnText(text.length);
  return text;
}

function describe(value: Value, budget: Budget): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Safe) return value.html;
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return joined(value, ",", budget);
  return value instanceof Callable ? "" : "[object Object]";
}

export function joined(items: Value[], separator: string, budget: Budget): string {
  budget.spend(items.length * 2);
  budget.spendOnText(items.length * separator.length);
  return budget.deeper(() => items.map((item) => textOrEmpty(item, budget)).join(separator));
}

export const textOrEmpty = (value: Value, budget: Budget): string =>
  value === undefined || value === null ? "" : toText(value, budget);

export type Primitive = undefined | null | boolean | number | string;

export function toPrimitive(value: Value, budget: Budget): Primitive {
  if (value instanceof Date) return value.getTime();
  return typeof value === "string" || (typeof value === "object" && value !== null)
    ? toText(value, budget)
    : value;
}

export const toNumber = (value: Value, budget: Budget): number => Number(toPrimitive(value, budget));

export function toHtml(value: Value, budget: Budget): string {
  if (value instanceof Safe) return value.html;
  const text = textOrEmpty(value, budget);
  // Escaping is paid for in advance at its worst rate, as it may be the dearest thing that a template does.
  if (text.length > 1000) budget.spend(text.length / 2);
  const html = escapeHtml(text);
  budget.spend((html.length - text.length) / 4);
  return html;
}

/** Own properties only, so no prototype, constructor or method is within reach. */
export function fieldOf(dict: Dict, key: string): Value {
  if (!Object.hasOwn(dict, key)) return undefined;
  const value = dict[key];
  return value instanceof Lazy ? value.read() : value;
}

export function member(target: Value, key: string, budget: Budget): Value {
  if (isDict(target)) return fieldOf(target, key);
  if (target instanceof Safe) return key === "length" ? target.html.length : undefined;
  if (typeof target !== "string" && !Array.isArray(target)) return undefined;
  if (key === "length") return target.length;
  if (typeof target === "string") budget.spendOnText(target.length);
  return /^(0|[1-9]\d*)$/.test(key) ? target[Number(key)] : undefined;
}

export function keysOf(dict: Dict, budget: Budget): string[] {
  const keys = Object.keys(dict);
  budget.spend(keys.length * 4);
  return keys;
}

/** A copy of a list, or the characters of a text. Anything else is an empty list. */
export function toList(value: Value, budget: Budget): Value[] {
  if (typeof value !== "string" && !Array.isArray(value)) return [];
  budget.spend(value.length);
  return typeof value === "string" ? value.split("") : [...value];
}
