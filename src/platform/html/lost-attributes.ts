import { Parser } from "htmlparser2";

const LINK_ATTRIBUTES = ["href", "src", "cite"];

/** Readers see no difference without these, which embed codes and other programs' editors are full of. */
const UNSEEN =
  /^(data-|xmlns|item|aria-|(frameborder|margin(width|height)|\w+allowfullscreen|allowtransparency|referrerpolicy|crossorigin|fetchpriority|contenteditable|draggable|spellcheck|tabindex|translate)$)/;
const UNSEEN_STYLE = /^(-|mso-)/;

/** Names the attributes and styles that some HTML has more often than its sanitised form. */
export function lostAttributes(before: string, after: string): string[] {
  const kept = inventory(after);
  return [...inventory(before)].flatMap(([name, count]) => (count > (kept.get(name) ?? 0) ? name : []));
}

function inventory(html: string): Map<string, number> {
  const counts = new Map<string, number>();
  new Parser({
    onattribute(name, value) {
      for (const part of describe(name, value)) counts.set(part, (counts.get(part) ?? 0) + 1);
    },
  }).end(html);
  return counts;
}

function describe(name: string, value: string): string[] {
  if (!value.trim() || UNSEEN.test(name) || (name === "border" && value === "0")) return [];
  if (name === "style")
    return Array.from(value.matchAll(/(?:^|;)\s*([\w-]+)\s*:/g), ([, property = ""]) => property)
      .filter((property) => !UNSEEN_STYLE.test(property))
      .map((property) => `style="${property}: …"`);
  const scheme = LINK_ATTRIBUTES.includes(name) && /^[a-z][\w+.-]*:/i.exec(value.trim())?.[0];
  return [scheme ? `${name}="${scheme}…"` : name];
}
