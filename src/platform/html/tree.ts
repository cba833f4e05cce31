import { Parser } from "htmlparser2";
import { refuse } from "../errors.js";
import { DEEPEST_NESTING } from "../validation.js";
import { escapeHtml, escapeText } from "./escape.js";

export interface HtmlElement {
  name: string;
  /** By their names in lower case, except in a drawing, where the case matters. */
  attributes: Record<string, string>;
  children: HtmlNode[];
}

export type HtmlNode = HtmlElement | string;

export const VOID =
  /^(area|base|basefont|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;

export const element = (
  name: string,
  attributes: HtmlElement["attributes"] = {},
  children: HtmlNode[] = [],
): HtmlElement => ({ name, attributes, children });

export const isElement = (node: HtmlNode): node is HtmlElement => typeof node !== "string";

export const isBlank = (node: HtmlNode): boolean => !isElement(node) && !node.trim();

export const textIn = (node: HtmlNode): string =>
  isElement(node) ? node.children.map(textIn).join("") : node;

/** An element and all those in it. */
export function elementsOf(root: HtmlElement, found: HtmlElement[] = []): HtmlElement[] {
  found.push(root);
  for (const child of root.children) if (isElement(child)) elementsOf(child, found);
  return found;
}

/** Leaves comments out. Deep nesting is refused, so the tree may be walked by recursion. */
export function parseTree(html: string): HtmlNode[] {
  const root = element("");
  const open = [root];
  let drawings = 0;
  const parser = new Parser(
    {
      onopentag(name, written) {
        if (open.length > DEEPEST_NESTING)
          throw refuse("invalid", "invalid.nestedTooDeep", { limit: DEEPEST_NESTING });
        if (name === "svg") drawings++;
        const opened = element(name);
        for (const [attribute, value] of Object.entries(written))
          if (!/["'<=]/.test(attribute))
            opened.attributes[drawings > 0 ? attribute : attribute.toLowerCase()] ??= value;
        open.at(-1)?.children.push(opened);
        open.push(opened);
      },
      onclosetag(name) {
        // The parser also closes a tag that the end of the text cut short.
        if (open.at(-1)?.name !== name) return;
        if (name === "svg") drawings--;
        open.pop();
      },
      ontext(text) {
        const { children } = open.at(-1) ?? root;
        const last = children.at(-1);
        if (typeof last === "string") children[children.length - 1] = last + text;
        else children.push(text);
      },
    },
    { lowerCaseAttributeNames: false },
  );
  parser.end(html);
  return root.children;
}

/** The result is also well-formed XML, where the names allow it. */
export function writeTree(nodes: HtmlNode[]): string {
  let html = "";
  for (const node of nodes) {
    if (!isElement(node)) {
      html += escapeText(node);
      continue;
    }
    html += `<${node.name}`;
    for (const [name, value] of Object.entries(node.attributes)) html += ` ${name}="${escapeHtml(value)}"`;
    html += VOID.test(node.name) ? " />" : `>${writeTree(node.children)}</${node.name}>`;
  }
  return html;
}

/** The declarations of an element's `style`. */
export function styleOf({ attributes }: HtmlElement): Map<string, string> {
  const declarations = (attributes.style ?? "").split(";").map((each) => each.split(/:(.*)/s));
  return new Map(
    declarations.flatMap(([name = "", value]) => (value ? [[name.trim().toLowerCase(), value.trim()]] : [])),
  );
}

/** Removes the declarations whose names match, and adds others. */
export function restyle(styled: HtmlElement, removed: RegExp, added = ""): void {
  const kept = [...styleOf(styled)].filter(([name]) => !removed.test(name));
  styled.attributes.style = [...kept.map((pair) => pair.join(":")), added].filter(Boolean).join(";");
}
