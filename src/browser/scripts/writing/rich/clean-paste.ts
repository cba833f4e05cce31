import { inert } from "../page.js";
import { KEPT, tidyKept } from "./kept-markup.js";
import { leaveOut } from "./left-out.js";
import { packReadMore } from "./read-more.js";

const PLAYER_CODE = /^\s*<(video|audio|iframe|svg|math|div|figure|p)\b[^]*>\s*$/i;

/** Pasted text as HTML, if it is the code of a player, a drawing or a formula. */
export function playerCodeIn(transfer: DataTransfer): string | undefined {
  const text = transfer.getData("text/plain");
  return PLAYER_CODE.test(text) && inert(text).querySelector("video, audio, iframe, svg, math")
    ? text
    : undefined;
}

/** Pasted HTML without its source's fonts, colours and plumbing. `leftOut` tells of what cannot come along. */
export function cleanPaste(html: string): { html: string; leftOut: string } {
  // Copied in this editor, and clean already.
  if (html.includes("data-pm-slice")) return { html, leftOut: "" };
  const body = inert(html);
  // A drawing has titles, styles and links of its own.
  const all = (selector: string): HTMLElement[] =>
    [...body.querySelectorAll<HTMLElement>(selector)].filter((each) => !each.matches("svg *"));

  const leftOut = leaveOut(body);
  for (const junk of all("style, meta, link, title, xml, br.Apple-interchange-newline")) junk.remove();
  rebuildWordLists(all("p[style*='mso-list']"));
  // Google Docs wraps all in a <b> that is not bold, puts <br> between paragraphs, and underlines links by hand.
  for (const wrapper of all("b[id^='docs-internal-guid']")) wrapper.replaceWith(...wrapper.childNodes);
  for (const gap of all("body > br"))
    if (gap.previousElementSibling?.matches("p, ul, ol, div, h1, h2, h3")) gap.remove();
  for (const each of all("[style]")) keepEmphasis(each);
  for (const nested of all(":is(ul, ol) > :is(ul, ol)")) nested.previousElementSibling?.append(nested);
  // The entry's title is the page's first heading.
  for (const heading of all("h1, p.MsoTitle")) rename(heading, "h2");
  for (const link of all("a")) cleanLink(link);

  // A table has no place for a caption here, and a picture none for anything but its caption.
  for (const caption of all("table > caption")) caption.parentElement?.before(rename(caption, "p"));
  for (const figure of all("figure")) if (!figure.matches(KEPT) && holdsMore(figure)) rename(figure, "div");
  // Without controls, a player could not be started.
  for (const player of all("video, audio")) player.setAttribute("controls", "");
  packReadMore(body);
  // Read again, a paragraph ends at a mark, and the empty one that this leaves can be taken out.
  if (body.querySelector("p [data-read-more]")) body.replaceChildren(...inert(body.innerHTML).childNodes);
  for (const paragraph of all("p")) {
    if (paragraph.textContent.trim() !== "" || paragraph.querySelector(KEPT)) continue;
    const pictures = paragraph.querySelectorAll("img").length;
    if (pictures === 0) paragraph.remove();
    else if (pictures === 1) rename(paragraph, "figure");
  }
  for (const kept of all(KEPT)) tidyKept(kept);
  for (const each of all("*").filter((each) => !each.closest(KEPT))) {
    for (const name of ["style", "width", "height", "target", "rel", "id"]) each.removeAttribute(name);
    if (each.localName !== "code") each.removeAttribute("class");
  }
  return { html: body.innerHTML, leftOut };
}

const holdsMore = (figure: Element): boolean =>
  figure.textContent.trim() !== (figure.querySelector("figcaption")?.textContent.trim() ?? "");

function rename(old: Element, name: string): Element {
  const renamed = old.ownerDocument.createElement(name);
  renamed.append(...old.childNodes);
  old.replaceWith(renamed);
  return renamed;
}

/** Says with tags what an element's style says of emphasis. */
function keepEmphasis(styled: HTMLElement): void {
  if (styled.localName !== "span") return;
  const { fontWeight, fontStyle, textDecoration, verticalAlign } = styled.style;
  const tags = {
    strong: (fontWeight === "bold" || Number(fontWeight) >= 600) && !styled.closest("h1, h2, h3, h4, h5, h6"),
    em: fontStyle === "italic",
    s: textDecoration.includes("line-through"),
    u: textDecoration.includes("underline") && !styled.closest("a"),
    sup: verticalAlign === "super",
    sub: verticalAlign === "sub",
  };
  for (const [name] of Object.entries(tags).filter(([, applies]) => applies)) {
    const mark = styled.ownerDocument.createElement(name);
    mark.append(...styled.childNodes);
    styled.append(mark);
  }
}

function cleanLink(link: HTMLElement): void {
  const href = link.getAttribute("href");
  if (!href) return link.replaceWith(...link.childNodes);
  const detour = /^https:\/\/www\.google\.com\/url\?(.*)/.exec(href)?.[1];
  link.setAttribute("href", new URLSearchParams(detour).get("q") ?? href);
}

/** Word has no lists: each item is a paragraph that names its level and spells out its bullet. */
function rebuildWordLists(paragraphs: HTMLElement[]): void {
  let open: Element[] = [];
  let lastList = "";
  for (const paragraph of paragraphs) {
    const [, list = "", depth] =
      /mso-list:\s*(l\d+)\s+level(\d+)/.exec(paragraph.getAttribute("style") ?? "") ?? [];
    if (!depth) continue;
    const bullet = paragraph.querySelector("[style*='mso-list']");
    const isNumbered = /^\(?[\p{L}\d.]+[.)]$/u.test(bullet?.textContent.trim() ?? "");
    bullet?.remove();
    const isAnother = depth === "1" && list !== lastList;
    if (isAnother || paragraph.previousElementSibling !== open[0]) open = [];
    if (depth === "1") lastList = list;

    open = open.slice(0, Number(depth));
    if (open.length < Number(depth)) {
      const added = paragraph.ownerDocument.createElement(isNumbered ? "ol" : "ul");
      const parent = open.at(-1)?.lastElementChild;
      if (parent) parent.append(added);
      else paragraph.before(added);
      open.push(added);
    }
    const item = paragraph.ownerDocument.createElement("li");
    item.append(paragraph);
    open.at(-1)?.append(item);
  }
}
