import { Callable, toNumber, type Value } from "./values.js";

const range = new Callable((args, budget) => {
  const numbers = args.map((each) => toNumber(each, budget));
  const [start = 0, stop = 0, given] = numbers.length === 1 ? [0, ...numbers] : numbers;
  const step = given || 1;
  const length = Math.max(0, Math.ceil((stop - start) / step)) || 0;
  budget.spend(length * 2);
  return Array.from({ length }, (_, index) => start + index * step);
});

const cycler = new Callable((items) => {
  let index = -1;
  return { next: new Callable(() => items[(index = (index + 1) % items.length)]) };
});

const joiner = new Callable(([separator]) => {
  let calls = 0;
  return new Callable(() => (calls++ > 0 ? separator || "," : ""));
});

/** The functions that every template has. */
export const functions = new Map<string, Value>(Object.entries({ range, cycler, joiner }));
