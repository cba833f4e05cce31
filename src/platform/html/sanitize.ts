import sanitizeHtml from "sanitize-html";
import { refuse } from "../errors.js";
import { DEEPEST_NESTING } from "../validation.js";
import { policies, type Policy } from "./policies.js";

/**
 * The one sanitiser. Its output is well nested, so an unclosed tag cannot break the page around it.
 * It is slow on long text: call it when text is saved, never for each reader.
 */
export function sanitize(html: string, policy: Policy): string {
  let depth = 0;
  return sanitizeHtml(html, {
    ...policies[policy],
    onOpenTag() {
      if (++depth > DEEPEST_NESTING)
        throw refuse("invalid", "invalid.nestedTooDeep", { limit: DEEPEST_NESTING });
    },
    onCloseTag: () => void depth--,
  });
}
