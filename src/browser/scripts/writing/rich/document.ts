import { Extension, getHTMLFromFragment, getSchema, Mark, type Extensions } from "@tiptap/core";
import { Image } from "@tiptap/extension-image";
import { Table, TableKit } from "@tiptap/extension-table";
import { DOMParser, type Node } from "@tiptap/pm/model";
import { StarterKit } from "@tiptap/starter-kit";
import { linkSchemes } from "../../../../platform/html/vocabulary.js";
import { sameMarkup } from "../markup-shape.js";
import { element, inert } from "../page.js";
import { Figure } from "./figure.js";
import { keptNodes, unpackKept } from "./kept-markup.js";
import { packReadMore, ReadMore, unpackReadMore } from "./read-more.js";

const PLAIN_MARKS = "sub sup mark kbd abbr acronym bdi bdo big cite dfn ins q samp small time tt var".split(
  " ",
);
const MARK_ATTRIBUTES = ["title", "lang", "dir", "cite", "datetime"];

const plainMark = (tag: string): Mark =>
  Mark.create({
    name: tag,
    // No tool ends these marks, so what is typed after one is not part of it.
    inclusive: false,
    addAttributes: () =>
      Object.fromEntries(
        MARK_ATTRIBUTES.map((name) => [
          name,
          { default: null, parseHTML: (mark: HTMLElement) => mark.getAttribute(name) },
        ]),
      ),
    parseHTML: () => [{ tag }],
    renderHTML: ({ HTMLAttributes }) => [tag, HTMLAttributes, 0],
  });

const isHarmless = (link: string): boolean =>
  linkSchemes.includes(element("a", { href: link }).protocol.slice(0, -1));

/** Links lead to these, so they outlast a change of the heading's words. */
const HeadingIds = Extension.create({
  name: "headingIds",
  addGlobalAttributes: () => [
    {
      types: ["heading"],
      attributes: { id: { default: null, keepOnSplit: false, parseHTML: (heading) => heading.id || null } },
    },
  ],
});

/** All that the rich editor can hold. */
export const documentExtensions: Extensions = [
  StarterKit.configure({
    link: {
      openOnClick: false,
      isAllowedUri: isHarmless,
      defaultProtocol: "https",
      HTMLAttributes: { target: null, rel: null },
    },
  }),
  Image.configure({ inline: true, allowBase64: true }),
  Figure,
  HeadingIds,
  TableKit.configure({ table: false }),
  // Widths are the theme's to choose.
  Table.extend({ renderHTML: () => ["table", ["tbody", 0]] }),
  ...PLAIN_MARKS.map(plainMark),
  ...keptNodes,
  ReadMore,
];

/** HTML as one would write it by hand: a block a line, and no paragraph alone in a list item or a cell. */
export function toHtml(doc: Node): string {
  const body = inert(getHTMLFromFragment(doc.content, doc.type.schema));
  for (const only of body.querySelectorAll(":is(td, th) > p:only-child, li > p:only-of-type")) {
    only.replaceWith(...only.childNodes);
  }
  while (body.lastElementChild?.outerHTML === "<p></p>") body.lastElementChild.remove();
  for (const block of [...body.children].slice(1)) block.before("\n");
  unpackReadMore(body);
  unpackKept(body);
  return body.innerHTML;
}

export function fromHtml(html: string): Node {
  const body = inert(html);
  packReadMore(body);
  return DOMParser.fromSchema(getSchema(documentExtensions)).parse(body);
}

/** Whether some HTML would come out of the rich editor with all that it had. */
export const canHold = (html: string): boolean => sameMarkup(html, toHtml(fromHtml(html)));
