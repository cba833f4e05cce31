import {
  element,
  elementsOf,
  isElement,
  restyle,
  styleOf,
  textIn,
  writeTree,
  type HtmlElement,
  type HtmlNode,
} from "../tree.js";
import { drawingAttributes, drawingTags, paintAttributes } from "../vocabulary.js";
import type { Adapting } from "./adapt.js";

const SPELLINGS = new Map([...drawingAttributes, "class", "style"].map((name) => [name.toLowerCase(), name]));
const PAINT_STYLE = new RegExp(`^(${paintAttributes.join("|")})$`);
/** Drawing programs' notes to themselves. */
const UNDRAWN = /:|^metadata$/;
const OWN_REFERENCE = /^url\(\s*["']?#([^"')\s]+)["']?\s*\)/;

/**
 * A plain drawing stays SVG. One with style sheets, filters, animation or HTML becomes a picture: it looks the same,
 * and a browser lets nothing in a picture run, load or reach the page.
 */
export function adaptDrawing(written: HtmlElement, adapting: Adapting): HtmlNode[] {
  const [drawing] = withoutScripts(written, adapting) as [HtmlElement];
  giveSize(drawing);
  const parts = elementsOf(drawing);
  const isPlain = ({ name }: HtmlElement): boolean => name === "a" || drawingTags.includes(name);
  if (!parts.every(isPlain)) {
    adapting.tell(`<svg><${parts.find((part) => !isPlain(part))?.name}>`);
    return [asPicture(drawing, parts)];
  }
  // On the outermost element, this would move the drawing over the page.
  if (drawing.attributes.transform) adapting.tell("transform");
  delete drawing.attributes.transform;
  restyle(drawing, /^overflow/);
  for (const part of parts) makePlain(part, adapting);
  return [drawing];
}

function withoutScripts(node: HtmlNode, adapting: Adapting, isHtml = false): HtmlNode[] {
  if (!isElement(node)) return [node];
  const name = node.name.replace(/^svg:/, "");
  if (name === "script") adapting.tell("<script>");
  if (name === "script" || UNDRAWN.test(name) || /[^\w-]/.test(name)) return [];
  const children = node.children.flatMap((child) =>
    withoutScripts(child, adapting, isHtml || name === "foreignObject"),
  );
  // Whatever turns line ends into markup puts these in.
  if (!isHtml && (name === "p" || name === "br")) return children;
  const attributes: Record<string, string> = {};
  for (const [written, value] of Object.entries(node.attributes)) {
    const lower = written.toLowerCase().replace(/^xlink:/, "");
    if (lower.startsWith("on")) adapting.tell(lower);
    else if (/^(?!xmlns)[a-z][\w-]*$/.test(lower))
      attributes[SPELLINGS.get(lower) ?? written.replace(/^xlink:/i, "")] = value;
  }
  return [element(name, attributes, /^(title|desc)$/.test(name) ? children.map(textIn) : children)];
}

/** Lets a drawing shrink with its column, and keeps an icon that a site's styles sized from filling it. */
function giveSize(drawing: HtmlElement): void {
  const { attributes } = drawing;
  const { width, height, viewBox = "" } = attributes;
  const size = [width, height].map((length) => Number(length?.replace(/px$/, "")));
  if (!viewBox && size.every((length) => length > 0)) attributes.viewBox = `0 0 ${size.join(" ")}`;
  const isIcon = attributes["aria-hidden"] === "true" || /^0 0 (16|20|24|32|48) \1$/.test(viewBox);
  if (isIcon && !width && !height && !/width|height/.test(attributes.style ?? ""))
    Object.assign(attributes, { width: "1em", height: "1em" });
}

function makePlain(part: HtmlElement, { tell, idMark }: Adapting): void {
  const { name, attributes } = part;
  for (const [property, value] of styleOf(part)) if (PAINT_STYLE.test(property)) attributes[property] = value;
  restyle(part, PAINT_STYLE);
  if (name === "a") return void (part.attributes = { href: attributes.href ?? "" });
  const kept = Object.entries(attributes).flatMap(([attribute, value]): [string, string][] => {
    if (attribute === "id") return [[attribute, idMark() + value]];
    if (/^aria-(labelled|described)by$/.test(attribute))
      return [[attribute, value.replace(/\S+/g, (id) => idMark() + id)]];
    if (attribute === "href" && value.startsWith("#")) return [[attribute, `#${idMark()}${value.slice(1)}`]];
    if (/^(version|baseProfile|focusable|enable-background)$/i.test(attribute)) return [];
    // A drawing may refer to its own parts, and to nothing else.
    const isPaint = PAINT_STYLE.test(attribute);
    if (
      attribute === "href" ||
      (isPaint && /\\|(url|image|src)[\w-]*\s*\(/i.test(value.replace(OWN_REFERENCE, "")))
    )
      return (tell(`<${name} ${attribute}>`), []);
    return [
      [
        attribute,
        isPaint ? value.replace(OWN_REFERENCE, (_, id: string) => `url(#${idMark()}${id})`) : value,
      ],
    ];
  });
  part.attributes = Object.fromEntries(kept);
}

function asPicture(drawing: HtmlElement, parts: HtmlElement[]): HtmlElement {
  for (const { name, attributes, children } of parts) {
    if (name === "svg") attributes.xmlns = "http://www.w3.org/2000/svg";
    if (name === "a") delete attributes.href;
    for (const child of name === "foreignObject" ? children : [])
      if (isElement(child)) child.attributes.xmlns = "http://www.w3.org/1999/xhtml";
  }
  const title = drawing.children.find((child) => isElement(child) && child.name === "title");
  const { "aria-label": label, style = "" } = drawing.attributes;
  return element("img", {
    src: `data:image/svg+xml;base64,${Buffer.from(writeTree([drawing])).toString("base64")}`,
    alt: label ?? textIn(title ?? "").trim(),
    class: "drawing",
    style: /max-width:\s*[\d.]+px/.exec(style)?.[0].replace("max-", "") ?? "",
  });
}
