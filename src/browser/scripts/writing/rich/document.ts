import { getHTMLFromFragment, getSchema, Mark, type Extensions } from "@tiptap/core";
import { Image } from "@tiptap/extension-image";
import { Table, TableKit } from "@tiptap/extension-table";
import { DOMParser, type Node } from "@tiptap/pm/model";
import { StarterKit } from "@tiptap/starter-kit";
import { hasLineBreaks, sameMarkup } from "../markup-shape.js";
import { inert } from "../page.js";
import { Figure } from "./figure.js";

const plainMark = (tag: string): Mark =>
  Mark.create({ name: tag, parseHTML: () => [{ tag }], renderHTML: () => [tag, 0] });

/** All that the rich editor can hold. */
export const documentExtensions: Extensions = [
  StarterKit.configure({
    link: { openOnClick: false, defaultProtocol: "https", HTMLAttributes: { target: null, rel: null } },
  }),
  Image.configure({ inline: true, allowBase64: true }),
  Figure,
  TableKit.configure({ table: false }),
  // Widths are the theme's to choose.
  Table.extend({ renderHTML: () => ["table", ["tbody", 0]] }),
  ...["sub", "sup", "mark", "kbd"].map(plainMark),
];

/** HTML as one would write it by hand: a block a line, and no paragraph alone in a list item or a cell. */
export function toHtml(doc: Node): string {
  const body = inert(getHTMLFromFragment(doc.content, doc.type.schema));
  for (const only of body.querySelectorAll(":is(td, th) > p:only-child, li > p:only-of-type")) {
    only.replaceWith(...only.childNodes);
  }
  while (body.lastElementChild?.outerHTML === "<p></p>") body.lastElementChild.remove();
  return [...body.children].map((block) => block.outerHTML).join("\n");
}

/** Whether some HTML would come out of the rich editor with all that it had. */
export function canHold(html: string, linesMatter: boolean): boolean {
  if (linesMatter && hasLineBreaks(html)) return false;
  return sameMarkup(html, toHtml(DOMParser.fromSchema(getSchema(documentExtensions)).parse(inert(html))));
}
