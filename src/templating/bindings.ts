import type { Budget } from "./budget.js";
import type { Value } from "./values.js";

interface Binding {
  name: string;
  value: Value;
  next: Binding | undefined;
}

/** So many variables are looked through for the price of a step. */
const NAMES_A_STEP = 8;

/** Variables in a chain. A page makes hundreds of sets that hold two or three, where a `Map` is far slower. */
export class Bindings {
  private newest: Binding | undefined;

  find(name: string, budget: Budget): Binding | undefined {
    let binding = this.newest;
    let passed = 0;
    for (; binding !== undefined && binding.name !== name; binding = binding.next) passed++;
    if (passed >= NAMES_A_STEP) budget.spend(passed / NAMES_A_STEP);
    return binding;
  }

  peek(name: string): Binding | undefined {
    let binding = this.newest;
    while (binding !== undefined && binding.name !== name) binding = binding.next;
    return binding;
  }

  set(name: string, value: Value, budget: Budget): void {
    const binding = this.find(name, budget);
    if (binding) binding.value = value;
    else this.newest = { name, value, next: this.newest };
  }

  /** In the order in which they were first set. */
  list(): Binding[] {
    const all = [];
    for (let binding = this.newest; binding; binding = binding.next) all.push(binding);
    return all.reverse();
  }
}

/** V8 keeps one copy of each property name, and compares those by address instead of letter by letter. */
export const interned = (name: string): string => Object.keys({ [name]: true })[0] ?? name;
