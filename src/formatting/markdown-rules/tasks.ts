import type { MarkdownIt } from "markdown-it";

const BOX = /^\[([ xX])\][ \t]+/;

/** A list item that begins with `[ ]` or `[x]` gets a box, with the item's words as its label. */
export function tasks(parser: MarkdownIt): void {
  parser.core.ruler.before("inline", "tasks", ({ tokens }) => {
    for (const [at, line] of tokens.entries()) {
      const item = tokens[at - 2];
      const isFirst = item?.type === "list_item_open" && tokens[at - 1]?.type === "paragraph_open";
      const box = isFirst && BOX.exec(line.content);
      if (!box) continue;
      item.attrSet("class", "task");
      line.content = line.content.slice(box[0].length);
      line.info = box[1] === " " ? "open" : "done";
    }
  });
  parser.core.ruler.push("task_boxes", ({ tokens, Token }) => {
    const html = (content: string) => Object.assign(new Token("html_inline", "", 0), { content });
    for (const { type, info, children } of tokens) {
      if (type !== "inline" || !info) continue;
      children?.unshift(html(`<label><input type="checkbox"${info === "done" ? " checked" : ""} disabled> `));
      children?.push(html("</label>"));
    }
  });
}
