import { elementsOf, type HtmlElement } from "../tree.js";

/** The ids of the pages that entries are shown on. Their links, labels and scripts must find the page's own. */
export const PAGE_ID =
  /^(content|main|comments|comments-title|comment-(\d+|form|content|name|email|url)(-note)?)$/;

/** Gives another id to an element that has one of the page's. The text's own links to it follow. */
export function keepOffPageIds(root: HtmlElement): void {
  const all = elementsOf(root);
  const moved = new Set<string>();
  for (const { attributes } of all) {
    if (!PAGE_ID.test(attributes.id ?? "")) continue;
    moved.add(`#${attributes.id}`);
    attributes.id = `entry-${attributes.id}`;
  }
  for (const { attributes } of moved.size > 0 ? all : [])
    if (moved.has(attributes.href ?? "")) attributes.href = `#entry-${attributes.href?.slice(1)}`;
}
