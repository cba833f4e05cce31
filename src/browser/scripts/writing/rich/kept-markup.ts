import { Node, type Editor, type NodeViewRenderer } from "@tiptap/core";
import { policies } from "../../../../platform/html/policies.js";
import { ask, button, element, inert, word } from "../page.js";

export const PLAYERS = "video, audio, iframe[src^='https://' i]";
const KEPT_INLINE = `${PLAYERS}, ruby`;
const KEPT_BLOCK = `details, dl, figure:has(${PLAYERS})`;

/** What the rich editor shows and carries along, but does not take apart. */
export const KEPT = `${KEPT_INLINE}, ${KEPT_BLOCK}`;

const allowedAttributes: Record<string, string[]> = policies.entry.allowedAttributes;

/** Leaves in an element only what readers can get, without its source's styles. */
export function tidyKept(root: Element): void {
  for (const each of [root, ...root.querySelectorAll("*")]) {
    const name = each.localName;
    if (name === "iframe") each.replaceChildren();
    if (each.matches("script, style, svg, math, template, iframe:not([src^='https://' i])")) each.remove();
    else if (!policies.entry.allowedTags.includes(name)) each.replaceWith(...each.childNodes);
    const allowed = ["title", "lang", "dir", ...(allowedAttributes[name] ?? [])];
    for (const attribute of each.getAttributeNames()) {
      if (!allowed.includes(attribute)) each.removeAttribute(attribute);
    }
  }
}

/** The text may be somebody else's, so nothing in it may run in the editor's page. */
function previewOf(html: string): ChildNode[] {
  const body = inert(`<div>${html}</div>`);
  for (const part of [...body.children]) tidyKept(part);
  for (const link of body.querySelectorAll("a")) link.removeAttribute("href");
  for (const frame of body.querySelectorAll("iframe"))
    frame.setAttribute("sandbox", "allow-scripts allow-same-origin");
  for (const details of body.querySelectorAll("details")) details.open = true;
  return [...body.children].flatMap((part) => [...part.childNodes]);
}

async function editHtml(editor: Editor, position: () => number | undefined): Promise<void> {
  const html = await ask("ask-html", String(editor.state.doc.nodeAt(position() ?? 0)?.attrs.html ?? ""));
  const at = position();
  if (html !== undefined && at !== undefined) {
    const { tr, doc } = editor.state;
    const { childNodes, firstElementChild: only } = inert(html);
    if (html === "") editor.view.dispatch(tr.delete(at, at + 1));
    else if (childNodes.length === 1 && only?.matches(doc.nodeAt(at)?.isInline ? KEPT_INLINE : KEPT_BLOCK)) {
      editor.view.dispatch(tr.setNodeAttribute(at, "html", only.outerHTML));
    } else {
      editor.commands.setNodeSelection(at);
      editor.view.pasteHTML(html);
    }
  }
  editor.view.focus();
}

const keptView: NodeViewRenderer = ({ node, editor, getPos }) => {
  const dom = element(node.isInline ? "span" : "div", { className: "kept" });
  const editButton = button(word("editHtml"), () => editHtml(editor, getPos), "alt-button");
  dom.append(...previewOf(String(node.attrs.html)), editButton);
  return {
    dom,
    stopEvent: ({ target }) => target === editButton || target instanceof HTMLMediaElement,
    ignoreMutation: ({ type }) => type !== "selection",
  };
};

/** In the editor's own HTML, such as a copy, the markup travels in an attribute, where it cannot load or run. */
const keptNode = (name: string, carrier: "span" | "div", selector: string): Node =>
  Node.create({
    name,
    group: carrier === "span" ? "inline" : "block",
    inline: carrier === "span",
    atom: true,
    draggable: true,
    addAttributes: () => ({
      html: {
        parseHTML: (found: HTMLElement) => (found.matches(selector) ? found.outerHTML : found.dataset.kept),
      },
    }),
    parseHTML: () => [{ tag: `${selector}, ${carrier}[data-kept]`, priority: 60 }],
    renderHTML: ({ node }) => [carrier, { "data-kept": node.attrs.html as string }],
    addNodeView: () => keptView,
  });

export const keptNodes = [
  keptNode("keptInline", "span", KEPT_INLINE),
  keptNode("keptBlock", "div", KEPT_BLOCK),
];

export function unpackKept(body: HTMLElement): void {
  for (const carrier of body.querySelectorAll<HTMLElement>("[data-kept]")) {
    carrier.replaceWith(...inert(carrier.dataset.kept ?? "").childNodes);
  }
}
