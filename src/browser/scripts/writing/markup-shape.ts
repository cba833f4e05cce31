import { BLOCK } from "../../../formatting/blocks.js";
import { idOfHeading } from "../../../formatting/markdown-rules/heading-ids.js";
import { inert } from "./page.js";

const SYNONYMS: Record<string, string> = { b: "strong", i: "em", del: "s", strike: "s" };

/** These add nothing that a reader would miss, where they have no attributes. */
const FILLERS = new Set(["p", "thead", "tbody"]);

/** A heading's id, unless Markdown would give it that one by itself. */
export const ownIdOf = ({ id, textContent }: Element): string => (id === idOfHeading(textContent) ? "" : id);

/** The second heading with the same words gets `-1`, and so on. */
const hasOwnId = (heading: Element): boolean =>
  ownIdOf(heading) !== "" && heading.id.replace(/-\d+$/, "") !== idOfHeading(heading.textContent);

function describe(element: Element): string {
  const name = SYNONYMS[element.localName] ?? element.localName;
  const attributes = [...element.attributes]
    .map(({ name, value }) => [name, name === "style" ? value.replace(/\s|;\s*$/g, "") : value])
    .filter(([name, value]) => value !== "1" || !/^(colspan|rowspan|start)$/.test(name ?? ""))
    .filter(([attribute]) => attribute !== "id" || !/^h\d$/.test(name) || hasOwnId(element))
    .sort();
  return FILLERS.has(name) && attributes.length === 0 ? "" : JSON.stringify([name, attributes]);
}

const SPACES = /[ \t\r\n]+/;

/** Each word, empty element and comment, with all the markup around it and the gap before it. */
function shapeOf(html: string): string {
  let shape = "";
  let lastContext = "";
  let gap: "" | " " | "\n" = "\n";
  const add = (context: string[], piece: string): void => {
    const joined = [...context].sort().join();
    shape += gap + (joined === lastContext ? "" : `\0${joined}\0`) + piece;
    lastContext = joined;
    gap = "";
  };
  const visit = (parent: Node, context: string[], inCode: boolean): void => {
    for (const node of parent.childNodes) {
      if (node instanceof Element) {
        const own = describe(node);
        const endsLine = BLOCK.test(node.localName) || node.localName === "br";
        const lengthBefore = shape.length;
        if (endsLine) gap = "\n";
        visit(node, own ? [...context, own] : context, inCode || node.localName === "pre");
        if (own && shape.length === lengthBefore) add(context, own);
        if (endsLine) gap = "\n";
      } else if (!(node instanceof Text)) {
        // A comment shows nothing, so the gaps on its two sides are one.
        shape += `\0<!--${node.textContent}\0`;
      } else if (inCode) {
        add(context, node.data.replace(/\n$/, ""));
      } else {
        for (const [index, word] of node.data.split(SPACES).entries()) {
          if (index > 0) gap ||= " ";
          if (word) add(context, word);
        }
      }
    }
  };
  visit(inert(html), [], false);
  return shape;
}

/** Whether two pieces of HTML say the same, however each is spelt. */
export const sameMarkup = (a: string, b: string): boolean => shapeOf(a) === shapeOf(b);
