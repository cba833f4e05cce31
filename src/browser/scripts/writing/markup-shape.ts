import { inert } from "./page.js";

const SYNONYMS: Record<string, string> = { b: "strong", i: "em", del: "s", strike: "s" };

/** These add nothing that a reader would miss, where they have no attributes. */
const FILLERS = new Set(["p", "thead", "tbody"]);

function describe(element: Element): string {
  const name = SYNONYMS[element.localName] ?? element.localName;
  const attributes = [...element.attributes]
    .map(({ name, value }) => [name, name === "style" ? value.replace(/\s|;\s*$/g, "") : value])
    .filter(([name, value]) => value !== "1" || !/^(colspan|rowspan|start)$/.test(name ?? ""))
    .sort();
  return FILLERS.has(name) && attributes.length === 0 ? "" : JSON.stringify([name, attributes]);
}

/** Each piece of text, empty element and comment, with all the markup around it. */
function shapeOf(html: string): string {
  let shape = "";
  let lastContext = "";
  const add = (context: string[], piece: string): void => {
    const joined = [...context].sort().join();
    shape += (joined === lastContext ? "" : `\0${joined}\0`) + piece;
    lastContext = joined;
  };
  const visit = (parent: Node, context: string[], inCode: boolean): void => {
    for (const node of parent.childNodes) {
      if (node instanceof Element) {
        const own = describe(node);
        const lengthBefore = shape.length;
        visit(node, own ? [...context, own] : context, inCode || node.localName === "pre");
        if (own && shape.length === lengthBefore) add(context, own);
      } else {
        const text = node.textContent ?? "";
        const piece =
          node instanceof Text
            ? inCode
              ? text.replace(/\n$/, "")
              : text.replace(/[ \t\r\n]/g, "")
            : `<!--${text}`;
        if (piece) add(context, piece);
      }
    }
  };
  visit(inert(html), [], false);
  return shape;
}

/** Whether two pieces of HTML say the same, however each is spelt. */
export const sameMarkup = (a: string, b: string): boolean => shapeOf(a) === shapeOf(b);

/** Whether a line ends within some text, outside code. */
export function hasLineBreaks(html: string): boolean {
  const body = inert(html);
  for (const code of body.querySelectorAll("pre")) code.remove();
  const texts = body.ownerDocument.createTreeWalker(body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode.textContent ?? "";
    if (text.includes("\n") && text.trim() !== "") return true;
  }
  return false;
}
