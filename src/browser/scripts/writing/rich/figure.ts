import { Node, type Editor } from "@tiptap/core";
import { ask, button, element, word } from "../page.js";

const PICTURE_ATTRIBUTES = ["src", "alt", "title", "width", "height"];

/** Asks for the alt text of the picture at a position. */
export async function editAlt(editor: Editor, position: () => number | undefined): Promise<void> {
  const alt = await ask("ask-alt", String(editor.state.doc.nodeAt(position() ?? 0)?.attrs.alt ?? ""));
  const at = position();
  if (alt !== undefined && at !== undefined)
    editor.view.dispatch(editor.state.tr.setNodeAttribute(at, "alt", alt));
  editor.view.focus();
}

/** A picture on a line of its own. Its content is its caption. */
export const Figure = Node.create({
  name: "figure",
  group: "block",
  content: "(text | hardBreak)*",
  draggable: true,
  isolating: true,

  addAttributes: () =>
    Object.fromEntries(
      PICTURE_ATTRIBUTES.map((name) => [
        name,
        {
          default: null,
          parseHTML: (figure: HTMLElement) => figure.querySelector("img")?.getAttribute(name),
        },
      ]),
    ),

  parseHTML: () => [
    {
      tag: "figure",
      getAttrs: (figure) => figure.querySelectorAll("img").length === 1 && null,
      contentElement: (figure) => figure.querySelector("figcaption") ?? element("figcaption"),
    },
  ],

  renderHTML: ({ node, HTMLAttributes }) =>
    node.childCount > 0
      ? ["figure", ["img", HTMLAttributes], ["figcaption", 0]]
      : ["figure", ["img", HTMLAttributes]],

  addKeyboardShortcuts() {
    return {
      Enter: ({ editor }) => {
        const { $from } = editor.state.selection;
        if ($from.parent.type.name !== this.name) return false;
        const next = editor.state.doc.nodeAt($from.after());
        return next?.type.name === "paragraph" && next.childCount === 0
          ? editor.commands.setTextSelection($from.after() + 1)
          : editor.commands.insertContentAt($from.after(), { type: "paragraph" });
      },
      Backspace: ({ editor }) => {
        const { $from, empty } = editor.state.selection;
        const isAtStart = empty && $from.parent.type.name === this.name && $from.parentOffset === 0;
        return isAtStart && editor.commands.setNodeSelection($from.before());
      },
    };
  },

  addNodeView:
    () =>
    ({ node, editor, getPos }) => {
      const picture = element("img", {
        onclick: () =>
          editor
            .chain()
            .focus()
            .setNodeSelection(getPos() ?? 0)
            .run(),
      });
      const altButton = button("", () => editAlt(editor, getPos), "alt-button");
      const frame = element("div", { className: "picture", contentEditable: "false" });
      const caption = element("figcaption");
      const dom = element("figure");
      frame.append(picture, altButton);
      dom.append(frame, caption);
      caption.dataset.placeholder = word("caption");

      const update = (next: typeof node): boolean => {
        if (next.type !== node.type) return false;
        const { src, alt } = next.attrs as { src: string; alt: string | null };
        if (picture.getAttribute("src") !== src) picture.src = src;
        picture.alt = alt ?? "";
        altButton.textContent = word(alt ? "editAlt" : "addAlt");
        dom.classList.toggle("uncaptioned", next.childCount === 0);
        return true;
      };
      update(node);
      return {
        dom,
        contentDOM: caption,
        update,
        stopEvent: ({ target }) => target === altButton,
        ignoreMutation: ({ type, target }) => type !== "selection" && !caption.contains(target),
      };
    },
});
