import { element, isBlank, isElement, restyle, textIn, type HtmlElement, type HtmlNode } from "../tree.js";
import { formulaTags } from "../vocabulary.js";
import type { Tell } from "./adapt.js";

/** The elements that hold a formula's letters and signs. */
const TOKEN = /^(mi|mn|mo|ms|mtext|annotation)$/;

// Word and XML feeds write `<mml:math>`.
const nameOf = ({ name }: HtmlElement): string => name.slice(name.indexOf(":") + 1);

export const isFormula = (node: HtmlElement): boolean => nameOf(node) === "math";

class UnknownPart extends Error {}

/** MathML as browsers show it. With a part left out it would be another formula, so it is then its `alttext` or goes. */
export function adaptFormula(formula: HtmlElement, tell: Tell): HtmlNode[] {
  try {
    return adaptPart(formula, tell);
  } catch (error) {
    if (!(error instanceof UnknownPart)) throw error;
    tell(`<math><${error.message}>`);
    return formula.attributes.alttext ? [element("code", {}, [formula.attributes.alttext])] : [];
  }
}

function adaptPart(node: HtmlNode, tell: Tell): HtmlNode[] {
  if (!isElement(node)) return [node];
  const name = nameOf(node);
  const inside = (): HtmlNode[] => node.children.flatMap((child) => adaptPart(child, tell));
  if (name === "annotation-xml") return [];
  // Whatever turns line ends into markup puts these in.
  if (name === "p" || name === "br") return inside();
  if (name === "script" || name === "style") return (tell(`<${name}>`), []);
  if (name === "mfenced") return [fenced(node, inside().filter(isElement))];
  // Most browsers draw no sign for it.
  if (name === "menclose" && node.attributes.notation === "radical") return [element("msqrt", {}, inside())];
  if (!formulaTags.includes(name)) throw new UnknownPart(name);
  if (!TOKEN.test(name)) return [element(name, node.attributes, inside())];
  // Parsers disagree on markup in these, which is how scripts get past sanitisers.
  for (const child of node.children) if (isElement(child)) tell(`<${name}><${child.name}>`);
  const words = node.children.filter((child) => !isElement(child) || !/^(script|style)$/.test(child.name));
  return [element(name, node.attributes, words.map(textIn))];
}

/** Most browsers show `<mfenced>` without its brackets and commas. */
function fenced({ attributes }: HtmlElement, parts: HtmlElement[]): HtmlElement {
  const { open = "(", close = ")", separators = "," } = attributes;
  const signs = [...separators.replace(/\s/g, "")];
  const sign = (text = ""): HtmlElement[] => (text ? [element("mo", {}, [text])] : []);
  const listed = parts.flatMap((part, at) => (at ? [...sign(signs[at - 1] ?? signs.at(-1)), part] : part));
  return element("mrow", {}, [...sign(open), ...listed, ...sign(close)]);
}

/**
 * KaTeX, MathJax and Wikipedia give a formula twice: as MathML that is out of sight, and as a copy for the eye, which
 * is a jumble without their styles. Of such a pair, this keeps the MathML.
 */
export function withoutFormulaCopy(siblings: HtmlNode[]): HtmlNode[] {
  const pair = siblings.length <= 5 ? siblings.filter((node) => !isBlank(node)) : [];
  if (pair.length !== 2 || !pair.every(isElement)) return siblings;
  const holder = pair.find(({ children }) => children.some((child) => isElement(child) && isFormula(child)));
  const copy = pair.find((node) => node !== holder && node.attributes["aria-hidden"] === "true");
  if (!holder || !copy) return siblings;
  restyle(holder, /^display$/);
  return [holder];
}
