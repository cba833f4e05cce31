import type { MarkdownIt, StateCore, Token } from "markdown-it";
import type { MarkdownContext } from "../markdown-parser.js";
import { calloutKinds, type CalloutKind } from "../callout-titles.js";

const MARK = new RegExp(String.raw`^\[!(${calloutKinds.join("|")})\](?:[ \t]+(.*))?(?:\n|$)`, "i");

function addTitles(state: StateCore): void {
  const { tokens, Token } = state;
  const { calloutTitles } = state.env as MarkdownContext;
  const titles = new Map<Token, Token[]>();
  const emptied = new Set<Token | undefined>();
  for (const [at, quote] of tokens.entries()) {
    const line =
      quote.type === "blockquote_open" && tokens[at + 1]?.type === "paragraph_open" && tokens[at + 2];
    const mark = line && MARK.exec(line.content);
    if (!mark) continue;
    const kind = mark[1]?.toLowerCase() as CalloutKind;
    quote.attrSet("class", `callout callout-${kind}`);
    line.content = line.content.slice(mark[0].length);
    if (!line.content) for (const part of tokens.slice(at + 1, at + 4)) emptied.add(part);
    const content = mark[2]?.trim() || (calloutTitles?.[kind] ?? kind);
    const html = (content: string): Token => Object.assign(new Token("html_block", "", 0), { content });
    const title = Object.assign(new Token("inline", "", 0), { content, children: [] });
    titles.set(quote, [html('<p class="callout-title"><strong>'), title, html("</strong></p>\n")]);
  }
  if (titles.size > 0)
    state.tokens = tokens.flatMap((token) =>
      emptied.has(token) ? [] : [token, ...(titles.get(token) ?? [])],
    );
}

/** A quotation that begins with a mark such as `[!NOTE]`. Words after the mark take the place of its usual title. */
export const callouts = (parser: MarkdownIt): void => parser.core.ruler.after("block", "callouts", addTitles);
