import { InputRule, Node, PasteRule, type ChainedCommands } from "@tiptap/core";
import { commentsIn, isReadMore } from "../look.js";
import { element, word } from "../page.js";
import { KEPT } from "./kept-markup.js";

// A phone may turn two hyphens into a dash.
const TYPED = "<!(?:--|[–—]) ?more ?(?:--|[–—])>";

/** Puts the mark at the cursor, or after the picture whose caption it is in, and the cursor in the text that follows. */
export const insertReadMore = (chain: ChainedCommands): ChainedCommands =>
  chain
    .command(({ tr: { selection }, commands }) => {
      const { $to } = selection;
      const mark = { type: "readMore" };
      return $to.parent.type.name === "figure"
        ? commands.insertContentAt($to.after(), mark)
        : commands.insertContent(mark);
    })
    .command(({ tr, commands }) => {
      const { $to } = tr.selection;
      if ($to.parent.isTextblock) return true;
      return $to.nodeAfter?.isTextblock
        ? commands.setTextSelection($to.pos + 1)
        : commands.insertContentAt($to.pos, { type: "paragraph" });
    });

type Found = Pick<Parameters<InputRule["handler"]>[0], "chain" | "range" | "state">;

function replaceWithMark({ chain, range, state }: Found): void {
  if (state.doc.rangeHasMark(range.from, range.to, state.schema.mark("code"))) return;
  insertReadMore(chain().deleteRange(range).setTextSelection(range.from)).run();
}

/** Where the summary ends. It is stored as `<!--more-->`. */
export const ReadMore = Node.create({
  name: "readMore",
  group: "block",
  atom: true,
  addAttributes: () => ({
    comment: { default: "more", parseHTML: (mark: HTMLElement) => mark.dataset.readMore },
  }),
  parseHTML: () => [{ tag: "div[data-read-more]" }],
  renderHTML: ({ node }) => ["div", { "data-read-more": node.attrs.comment as string }],
  addNodeView: () => () => ({
    dom: element("div", { className: "read-more-mark", textContent: word("tool.readMore") }),
  }),
  addInputRules: () => [new InputRule({ find: new RegExp(`${TYPED}$`, "i"), handler: replaceWithMark })],
  addPasteRules: () => [new PasteRule({ find: new RegExp(TYPED, "gi"), handler: replaceWithMark })],
});

/** The editor does not see comments, so each mark gets an element. */
export function packReadMore(body: HTMLElement): void {
  for (const comment of commentsIn(body).filter(isReadMore)) {
    if (comment.parentElement?.closest(KEPT)) continue;
    const mark = body.ownerDocument.createElement("div");
    mark.dataset.readMore = comment.data;
    comment.replaceWith(mark);
  }
}

export function unpackReadMore(body: HTMLElement): void {
  for (const mark of body.querySelectorAll<HTMLElement>("[data-read-more]")) {
    mark.replaceWith(body.ownerDocument.createComment(mark.dataset.readMore ?? "more"));
  }
}
