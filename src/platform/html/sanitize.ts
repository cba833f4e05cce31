import sanitizeHtml from "sanitize-html";
import { adapt } from "./adapting/adapt.js";
import { lostAttributes } from "./lost-attributes.js";
import { policies, withFormulasAndDrawings, type Policy } from "./policies.js";

/**
 * The one sanitiser. Its output is well nested, so an unclosed tag cannot break the page around it.
 * It is slow on long text: call it when text is saved, never for each reader.
 * `dropped` gains the names of the markup that readers will not get as it was written.
 */
export function sanitize(html: string, policy: Policy, dropped?: Set<string>): string {
  const adapted = adapt(html, policy, (name) => void dropped?.add(name));
  const rules = /<(math|svg)[ >]/.test(adapted) ? withFormulasAndDrawings(policy) : policies[policy];
  const safe = sanitizeHtml(adapted, rules);
  if (dropped) for (const name of lostAttributes(adapted, safe)) dropped.add(name);
  return safe;
}
