import type { Render, Scope } from "./scope.js";
import { fieldOf, isDict, keysOf, member, toList, type Value } from "./values.js";

export function runLoop(
  outer: Scope,
  names: string[],
  source: Value,
  body: Render,
  otherwise: Render,
): string {
  const { budget } = outer.run;
  const unpacks = names.length > 1;
  const items =
    unpacks && isDict(source)
      ? keysOf(source, budget).map((key) => [key, fieldOf(source, key)])
      : toList(source, budget);
  const scope = outer.nested("loop");
  const { length } = items;
  if (length === 0) return otherwise(scope);

  let output = "";
  for (let index = 0; index < length; index++) {
    const item = items[index];
    budget.spend(3 + names.length);
    let place = 0;
    for (const name of names) scope.define(name, unpacks ? member(item, String(place++), budget) : item);
    scope.define("loop", {
      index: index + 1,
      index0: index,
      revindex: length - index,
      revindex0: length - index - 1,
      first: index === 0,
      last: index === length - 1,
      length,
    });
    output += body(scope);
    budget.checkSize(output.length);
  }
  return output;
}
