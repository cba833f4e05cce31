import { Editor, Extension, type JSONContent } from "@tiptap/core";
import { Placeholder } from "@tiptap/extensions";
import type { Node } from "@tiptap/pm/model";
import { Plugin, PluginKey, type Transaction } from "@tiptap/pm/state";
import { Decoration, DecorationSet } from "@tiptap/pm/view";
import { inert, note } from "../page.js";
import { isPicture, type Range, type Surface, type SurfaceOptions, type Uploaded } from "../surface.js";
import { fileFromDataUrl, filesIn, upload } from "../uploads.js";
import { cleanPaste, playerCodeIn } from "./clean-paste.js";
import { documentExtensions, fromHtml, toHtml } from "./document.js";
import { isActive, useTool } from "./tools.js";

export { lookOfTyped } from "../look.js";
export { canHold } from "./document.js";

const UNDER_THE_BARS = { top: 140, bottom: 80, left: 0, right: 0 };

const mistakesKey = new PluginKey<DecorationSet>("mistakes");
const mistakes = new Plugin({
  key: mistakesKey,
  state: {
    init: () => DecorationSet.empty,
    apply(change, marks) {
      const ranges = change.getMeta(mistakesKey) as Range[] | undefined;
      const fresh = ranges?.map(({ from, to }) => Decoration.inline(from, to, { class: "mistake" }));
      return fresh ? DecorationSet.create(change.doc, fresh) : marks.map(change.mapping, change.doc);
    },
  },
  props: { decorations: (state) => mistakesKey.getState(state) },
});

const writingAids = Extension.create({
  name: "writingAids",
  addProseMirrorPlugins: () => [mistakes],
  addKeyboardShortcuts: () => ({ "Mod-k": ({ editor }) => (void useTool(editor, "link"), true) }),
});

export function richEditor(html: string, options: SurfaceOptions): Surface {
  const takeFiles = (transfer: DataTransfer | null, at?: number): boolean => {
    const files = filesIn(transfer);
    if (files.length === 0) return false;
    if (at !== undefined) editor.commands.setTextSelection(at);
    options.addFiles(files);
    return true;
  };
  const takePlayerCode = (transfer: DataTransfer | null): boolean => {
    const isInCode = editor.isActive("codeBlock") || editor.isActive("code");
    const markup = isInCode || !transfer ? undefined : playerCodeIn(transfer);
    return markup !== undefined && editor.view.pasteHTML(markup);
  };
  const editor: Editor = new Editor({
    element: options.parent,
    content: fromHtml(html).toJSON() as JSONContent,
    extensions: [
      ...documentExtensions,
      Placeholder.configure({ placeholder: options.placeholder }),
      writingAids,
    ],
    editorProps: {
      attributes: options.attributes,
      scrollMargin: UNDER_THE_BARS,
      scrollThreshold: UNDER_THE_BARS,
      handleDOMEvents: {
        paste: (_view, event) =>
          (takeFiles(event.clipboardData) || takePlayerCode(event.clipboardData)) &&
          (event.preventDefault(), true),
      },
      handleDrop: (view, event, _slice, isMove) =>
        !isMove &&
        takeFiles(event.dataTransfer, view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos),
      transformPastedHTML(pasted) {
        const { html, leftOut } = cleanPaste(pasted);
        if (leftOut) note(leftOut);
        uploadEmbeddedPictures(editor, html, leftOut);
        return html;
      },
    },
    onTransaction({ transaction }) {
      // What the editor adds of itself, such as a last empty paragraph, is no edit.
      if (transaction.docChanged) options.edited();
      options.moved();
    },
  });
  const { view } = editor;

  return {
    source: () => toHtml(editor.state.doc),
    prose: () => proseOf(editor.state.doc),
    focus: () => view.focus(),
    destroy: () => editor.destroy(),
    use: (tool) => useTool(editor, tool),
    isActive: (tool) => isActive(editor, tool),
    holdPlace() {
      let place = editor.state.selection.to;
      const follow = (event: { transaction: Transaction }): void => {
        place = event.transaction.mapping.map(place, -1);
      };
      editor.on("transaction", follow);
      return (files) => {
        editor.off("transaction", follow);
        if (files.length === 0 || editor.isDestroyed) return;
        const $place = editor.state.doc.resolve(place);
        const at = $place.parent.type.name === "figure" ? $place.after() : place;
        const updateSelection = editor.state.selection.to === place;
        editor.commands.insertContentAt(at, files.map(contentOfFile), { updateSelection });
      };
    },
    markMistakes: (ranges) => view.dispatch(editor.state.tr.setMeta(mistakesKey, ranges)),
    positionOf: (mark) => view.posAtDOM(mark, 0),
    reveal({ from }) {
      const { node } = view.domAtPos(from);
      (node instanceof Element ? node : node.parentElement)?.scrollIntoView({ block: "center" });
    },
    replace(ranges, text) {
      const change = editor.state.tr;
      for (const { from, to } of [...ranges].reverse()) change.insertText(text, from, to);
      view.dispatch(change);
    },
  };
}

function contentOfFile(file: Uploaded): JSONContent {
  const { name, url, width, height } = file;
  if (isPicture(file)) return { type: "figure", attrs: { src: url, alt: "", width, height } };
  return {
    type: "paragraph",
    content: [{ type: "text", text: name, marks: [{ type: "link", attrs: { href: url } }] }],
  };
}

/** Pictures that a paste holds as data become uploads, so that the entry stays small. */
function uploadEmbeddedPictures(editor: Editor, html: string, leftOut: string): void {
  const sources = [...inert(html).querySelectorAll("img")].map(
    (picture) => picture.getAttribute("src") ?? "",
  );
  for (const source of new Set(sources)) {
    const file = fileFromDataUrl(source);
    if (!file) continue;
    const swap = ([uploaded]: Uploaded[]): void => {
      if (!uploaded || editor.isDestroyed) return;
      const change = editor.state.tr;
      editor.state.doc.descendants((node, at) => {
        const { src, html } = node.attrs as { src?: string; html?: string };
        if (src === source) change.setNodeAttribute(at, "src", uploaded.url);
        if (html?.includes(source))
          change.setNodeAttribute(at, "html", html.replaceAll(source, uploaded.url));
      });
      editor.view.dispatch(change);
    };
    upload([file], swap, leftOut);
  }
}

/** A block's text is one stretch, so that a word is whole even where part of it is bold. */
function proseOf(doc: Node): ReturnType<Surface["prose"]> {
  const stretches: ReturnType<Surface["prose"]> = [];
  doc.descendants((block, at) => {
    if (!block.isTextblock) return true;
    if (block.type.spec.code) return false;
    const pieces = block.children.map(({ text, marks, nodeSize }) =>
      text && !marks.some(({ type }) => type.spec.code) ? text : " ".repeat(nodeSize),
    );
    stretches.push({ from: at + 1, text: pieces.join("") });
    return false;
  });
  return stretches;
}
