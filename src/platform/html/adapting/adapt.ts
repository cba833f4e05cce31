import { createHash } from "node:crypto";
import { plainText } from "../plain-text.js";
import { policies, type Policy } from "../policies.js";
import {
  element,
  isBlank,
  isElement,
  parseTree,
  writeTree,
  type HtmlElement,
  type HtmlNode,
} from "../tree.js";
import { adaptDrawing } from "./drawings.js";
import { adaptFormula, isFormula, withoutFormulaCopy } from "./formulas.js";
import { lateSources } from "./late-sources.js";
import { keepOffPageIds } from "./page-ids.js";
import { adaptEmbed, fitToBox, makePlayable } from "./players.js";
import { withStrayTagsAsText } from "./stray-tags.js";

/** Takes the name of some markup that readers will not get as it was written. */
export type Tell = (name: string) => void;

export interface Adapting {
  policy: Policy;
  tell: Tell;
  /** Begins the ids in this text's drawings, and no others. */
  idMark: () => string;
}

/** What is in these was never meant to be read as text. */
const GOES_WHOLE = /^(script|style|template|title|select|datalist|option|noembed|noframes)$/;
/** Readers miss nothing without these tags. */
const NEEDLESS = /^(html|head|body|meta|param|nobr|noscript|o:p|mjx-[a-z-]+)$/;

const STAND_INS = new Map(
  Object.entries({
    div: ["main", "nav", "hgroup", "search", "form", "fieldset", "legend", "marquee", "dialog"],
    ul: ["menu", "dir"],
    pre: ["xmp", "listing", "textarea"],
  }).flatMap(([standIn, names]) => names.map((name) => [name, standIn] as const)),
);
/** These do something that their stand-in does not. */
const ACTING = /^(form|marquee|dialog|textarea)$/;

/**
 * Says in markup that a policy allows what some HTML means, or else tells of it. A bare list of what is allowed would
 * turn 10³ into 103, and a video into nothing. The result is not yet safe.
 */
export function adapt(html: string, policy: Policy, tell: Tell): string {
  let mark: string | undefined;
  const idMark = (): string => (mark ??= `svg${createHash("sha1").update(html).digest("hex").slice(0, 6)}-`);
  const nodes = adaptAll(parseTree(withStrayTagsAsText(html, tell)), { policy, tell, idMark });
  if (policy === "entry") keepOffPageIds(element("", {}, nodes));
  return writeTree(nodes);
}

function adaptAll(nodes: HtmlNode[], adapting: Adapting): HtmlNode[] {
  const adapted: HtmlNode[] = [];
  let previous: HtmlNode | undefined;
  for (const node of withoutFormulaCopy(nodes)) {
    if (!isElement(node)) adapted.push(node);
    else if (!repeatsPicture(node, previous)) for (const each of adaptOne(node, adapting)) adapted.push(each);
    if (!isBlank(node)) previous = node;
  }
  return adapted;
}

/** A picture that a script would load is often given again, for browsers without scripts. */
const repeatsPicture = ({ name, children }: HtmlElement, previous: HtmlNode = ""): boolean =>
  name === "noscript" &&
  isElement(previous) &&
  previous.name === "img" &&
  children.some(
    (child) => isElement(child) && child.name === "img" && child.attributes.src === previous.attributes.src,
  );

function adaptOne(node: HtmlElement, adapting: Adapting): HtmlNode[] {
  const { name, attributes } = node;
  const { policy, tell } = adapting;
  const { allowedTags } = policies[policy];
  const inPlace = (nodes: HtmlNode[] = []): HtmlNode[] => (tell(`<${name}>`), nodes);
  const inside = (except?: RegExp): HtmlNode[] =>
    adaptAll(
      except ? node.children.filter((child) => !isElement(child) || !except.test(child.name)) : node.children,
      adapting,
    );

  if (GOES_WHOLE.test(name)) return inPlace();
  const isArticle = policy === "entry" || policy === "outside";
  if (isFormula(node)) {
    const formula = adaptFormula(node, tell);
    return isArticle ? formula : [plainText(writeTree(formula))];
  }
  if (name === "svg") return isArticle ? adaptDrawing(node, adapting) : inPlace();
  if (/^(img|source|video|audio|iframe)$/.test(name)) Object.assign(attributes, lateSources(attributes));
  if (/^(iframe|frame|object|embed)$/.test(name)) {
    const shown = adaptEmbed(node, adapting);
    if (!shown) return inPlace(inside());
    // An object holds what stands in for it, and often itself once more.
    return name === "object" ? shown.concat(inside(/^(embed|object)$/)) : shown;
  }
  if (name === "video" || name === "audio") makePlayable(node, adapting);
  if (name === "button") return inPlace([" ", ...inside(/^svg$/), " "]);
  if (name === "area") return inPlace([" ", ...adaptOne(areaAsLink(node), adapting)]);
  if (name === "input") {
    if (attributes.type?.toLowerCase() !== "checkbox") return inPlace();
    node.attributes = { type: "checkbox", ...("checked" in attributes && { checked: "" }), disabled: "" };
  }
  if (attributes.style) fitToBox(node);

  const standIn = STAND_INS.get(name) ?? name;
  if (!allowedTags.includes(standIn)) {
    if (!NEEDLESS.test(name)) tell(`<${name}>`);
    return inside();
  }
  if (!ACTING.test(name)) return [element(standIn, node.attributes, inside())];
  const children = name === "dialog" && !("open" in attributes) ? [] : inside();
  return inPlace(children.every(isBlank) ? [] : [element(standIn, {}, children)]);
}

const areaAsLink = ({ attributes: { href = "", alt, title } }: HtmlElement): HtmlElement =>
  element("a", { href }, [alt || title || href]);
