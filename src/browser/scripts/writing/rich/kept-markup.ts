import { Node, type Editor, type NodeViewRenderer } from "@tiptap/core";
import {
  articleAttributes,
  articleTags,
  formulaAttributes,
  formulaTags,
  frameAttributes,
} from "../../../../platform/html/vocabulary.js";
import { ask, button, element, inert, word } from "../page.js";

export const FRAME = "iframe:is([src^='https://' i], [src^='//'])";
const PLAYERS = `video, audio, ${FRAME}`;
/** Embed codes give a player its shape by the padding of a box around it. */
const PLAYER_BOX = `div[style*='padding'][style*='%']:has(> ${FRAME}, > div > ${FRAME})`;
const KEPT_INLINE = `${PLAYERS}, ruby, math, svg, input[type=checkbox]`;
const KEPT_BLOCK = `details, dl, figure:has(${PLAYERS}, svg), ${PLAYER_BOX}, blockquote.callout, ul:has(> li.task)`;

/** What the rich editor shows and carries along, but does not take apart. */
export const KEPT = `${KEPT_INLINE}, ${KEPT_BLOCK}`;

const OWN_CLASSES = ".callout, .callout-title, li.task";
const SHOWN_CLASS = /^(callout(-\w+)?|task|tml-[\w-]+|(up|down)strike)$/;

function attributesOf(each: Element): string[] {
  const name = each.localName;
  if (formulaTags.includes(name)) return [...formulaAttributes, "class", "style"];
  const own = name === "iframe" ? frameAttributes : (articleAttributes[name] ?? []);
  const isShaped = each.matches(`${FRAME}, ${PLAYER_BOX}, ${PLAYER_BOX} > div`);
  return [
    "title",
    "lang",
    "dir",
    ...own,
    ...(isShaped ? ["style"] : []),
    ...(each.matches(OWN_CLASSES) ? ["class"] : []),
  ];
}

/** Leaves in an element only what readers can get, without its source's styles. A drawing is the server's to clean. */
export function tidyKept(root: Element): void {
  for (const each of [root, ...root.querySelectorAll("*")]) {
    const name = each.localName;
    if (name === "iframe") each.replaceChildren();
    if (each.matches(`script, template, iframe:not(${FRAME}), input:not([type=checkbox]), annotation-xml`))
      each.remove();
    else if (each.closest("svg")) continue;
    else if (name === "style") each.remove();
    else if (name !== "iframe" && !articleTags.includes(name) && !formulaTags.includes(name))
      each.replaceWith(...each.childNodes);
    const allowed = attributesOf(each);
    for (const attribute of each.getAttributeNames()) {
      if (!allowed.includes(attribute)) each.removeAttribute(attribute);
    }
  }
}

/** The text may be somebody else's, so nothing in it may run in the editor's page, or be laid over it. */
function previewOf(html: string): ChildNode[] {
  const body = inert(`<div>${html}</div>`);
  const all = <Found extends Element>(selector: string): Found[] => [
    ...body.querySelectorAll<Found>(selector),
  ];
  for (const drawing of all("svg")) {
    const picture = body.ownerDocument.createElement("img");
    picture.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(drawing))}`;
    picture.alt = drawing.querySelector("title")?.textContent ?? "";
    drawing.replaceWith(picture);
  }
  for (const part of [...body.children]) tidyKept(part);
  for (const each of all("*")) {
    for (const name of ["href", "style", "allow", "autoplay"]) each.removeAttribute(name);
    each.setAttribute("class", [...each.classList].filter((name) => SHOWN_CLASS.test(name)).join(" "));
  }
  for (const frame of all("iframe")) frame.setAttribute("sandbox", "allow-scripts allow-same-origin");
  for (const box of all<HTMLInputElement>("input")) box.disabled = true;
  for (const details of all<HTMLDetailsElement>("details")) details.open = true;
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
