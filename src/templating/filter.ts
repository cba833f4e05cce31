import type { Budget } from "./budget.js";
import type { PlainDict, Value } from "./values.js";

/** A filter or a test. The value before it is the first of `args`. It pays for its work before doing it. */
export type Filter = (args: Value[], budget: Budget, keywords: PlainDict) => Value;
