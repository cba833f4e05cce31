import type { ChainedCommands, Editor } from "@tiptap/core";
import { askForLink } from "../page.js";
import { editAlt } from "./figure.js";
import { insertReadMore } from "./read-more.js";

interface Tool {
  run(chain: ChainedCommands): ChainedCommands;
  /** The mark or node, and its attributes, in which the tool shows as pressed. */
  within?: [string, object?];
}

const tools: Record<string, Tool> = {
  bold: { run: (chain) => chain.toggleBold(), within: ["bold"] },
  italic: { run: (chain) => chain.toggleItalic(), within: ["italic"] },
  strike: { run: (chain) => chain.toggleStrike(), within: ["strike"] },
  code: { run: (chain) => chain.toggleCode(), within: ["code"] },
  heading: { run: (chain) => chain.toggleHeading({ level: 2 }), within: ["heading", { level: 2 }] },
  subheading: { run: (chain) => chain.toggleHeading({ level: 3 }), within: ["heading", { level: 3 }] },
  quote: { run: (chain) => chain.toggleBlockquote(), within: ["blockquote"] },
  bulletList: { run: (chain) => chain.toggleBulletList(), within: ["bulletList"] },
  orderedList: { run: (chain) => chain.toggleOrderedList(), within: ["orderedList"] },
  codeBlock: { run: (chain) => chain.toggleCodeBlock(), within: ["codeBlock"] },
  rule: { run: (chain) => chain.setHorizontalRule() },
  readMore: { run: insertReadMore },
  table: { run: (chain) => chain.insertTable({ rows: 3, cols: 2, withHeaderRow: true }), within: ["table"] },
  addRow: { run: (chain) => chain.addRowAfter() },
  addColumn: { run: (chain) => chain.addColumnAfter() },
  deleteRow: { run: (chain) => chain.deleteRow() },
  deleteColumn: { run: (chain) => chain.deleteColumn() },
  deleteTable: { run: (chain) => chain.deleteTable() },
};

export function isActive(editor: Editor, tool: string): boolean {
  if (tool === "picture") return editor.isActive("figure") || editor.isActive("image");
  const [name, attributes] = tools[tool]?.within ?? [tool];
  return (tool === "link" || tools[tool]?.within !== undefined) && editor.isActive(name, attributes);
}

export async function useTool(editor: Editor, tool: string): Promise<void> {
  if (tool === "link") return editLink(editor);
  if (tool === "picture") {
    const { $from } = editor.state.selection;
    return editAlt(editor, () => ($from.parent.type.name === "figure" ? $from.before() : $from.pos));
  }
  // These would turn a picture into a block of text.
  if (editor.isActive("figure") && !/^(bold|italic|strike|code|quote)$/.test(tool))
    return editor.view.focus();
  tools[tool]?.run(editor.chain().focus()).run();
}

async function editLink(editor: Editor): Promise<void> {
  const href = await askForLink(String(editor.getAttributes("link").href ?? ""));
  const chain = editor.chain().focus().extendMarkRange("link");
  if (href === "") chain.unsetLink();
  else if (href && editor.state.selection.empty && !editor.isActive("link")) {
    chain.insertContent({ type: "text", text: href, marks: [{ type: "link", attrs: { href } }] });
  } else if (href) chain.setLink({ href });
  chain.run();
}
