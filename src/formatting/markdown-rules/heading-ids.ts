import type { MarkdownIt, StateCore, Token } from "markdown-it";
import type { MarkdownContext } from "../markdown-parser.js";

const OWN_ID = /(?:^|[ \t])\{:? ?#([\p{L}\p{N}_][\p{L}\p{M}\p{N}_:.-]{0,200}) ?\}$/u;

/** A heading's id as GitHub makes it, so that links in a text from there lead where they did. */
export const idOfHeading = (words: string, locale?: string): string =>
  words
    .trim()
    .normalize()
    .toLocaleLowerCase(locale ?? "en")
    .replaceAll("i\u0307", "i")
    .replace(/[^\p{L}\p{M}\p{N}\s_-]|[\ufe0e\ufe0f]/gu, "")
    .replace(/\s/g, "-");

const headingsIn = (tokens: Token[]): [Token, Token][] =>
  tokens.flatMap((token, at) => (token.type === "heading_open" ? [[token, tokens[at + 1] as Token]] : []));

function takeOwnIds({ tokens }: StateCore): void {
  for (const [heading, line] of headingsIn(tokens)) {
    const own = OWN_ID.exec(line.content);
    if (!own?.[1]) continue;
    heading.attrSet("id", own[1]);
    line.content = line.content.slice(0, own.index).trimEnd();
  }
}

/** Without the readings of ruby. */
function wordsOf(tokens: Token[]): string {
  let words = "";
  let isReading = false;
  for (const { type, content } of tokens) {
    if (type === "html_inline" && /^<\/?r(uby|[btp])\b/i.test(content)) isReading = /^<r[tp]/i.test(content);
    else if (type === "softbreak") words += " ";
    else if (!isReading && /^(text|code_inline|tex)$/.test(type)) words += content;
  }
  return words;
}

function makeOtherIds({ tokens, src, env }: StateCore): void {
  const headings = headingsIn(tokens);
  if (headings.length === 0) return;
  const typedIds = Array.from(src.matchAll(/<[a-z][^<>]*\sid=["']?([^\s"'<>]+)/gi), ([, id]) => id);
  const taken = new Set([...typedIds, ...headings.map(([heading]) => heading.attrGet("id"))]);
  const repeats = new Map<string, number>();
  for (const [heading, { children }] of headings) {
    const wanted = idOfHeading(wordsOf(children ?? []), (env as MarkdownContext).locale);
    if (!wanted || heading.attrGet("id")) continue;
    let id = wanted;
    while (taken.has(id)) {
      repeats.set(wanted, (repeats.get(wanted) ?? 0) + 1);
      id = `${wanted}-${repeats.get(wanted)}`;
    }
    taken.add(id);
    heading.attrSet("id", id);
  }
}

/** Gives each heading the id that follows it as `{#id}`, or else one from its words. */
export function headingIds(parser: MarkdownIt): void {
  parser.core.ruler.after("block", "own_ids", takeOwnIds);
  parser.core.ruler.push("heading_ids", makeOtherIds);
}
