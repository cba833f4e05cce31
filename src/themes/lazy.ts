import type { Dict, Value } from "../templating/values.js";

/** Adds fields that are worked out when a template first reads them. */
export function withLazy(dict: Dict, fields: Record<string, () => Value>): Dict {
  for (const [name, make] of Object.entries(fields)) {
    let made: { value: Value } | undefined;
    Object.defineProperty(dict, name, { enumerable: true, get: () => (made ??= { value: make() }).value });
  }
  return dict;
}
