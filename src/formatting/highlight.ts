import { decodeHTML } from "entities/decode";
import { SECOND } from "../platform/clock.js";
import { KB } from "../platform/validation.js";
import { runAtMost } from "../platform/workers/run-at-most.js";

const CODE_BLOCK = /(<pre(?: [^<>]*)?>\s*<code class="language-([\w+#.-]{1,30})">)([^<]+)(?=<\/code>)/g;

// Colouring is slow, and makes code several times longer.
const LONGEST_BLOCK = 50 * KB;
const MOST_CODE = 500 * KB;

// Many grammars search a stretch without punctuation again from each of its words, so it costs its length squared.
const STRETCH = /[\w\s]+/g;
const MOST_WORK = (6 * KB) ** 2;

// Only for a grammar that is slow in some other way. Real code takes about a fifth of this.
const timeFor = (length: number): number => SECOND + (15 * length) / KB;

interface Block {
  index: number;
  language: string;
  code: string;
}

/** Colours the code blocks of sanitised HTML that name a language, as far as the budget goes. */
export async function highlightCode(html: string): Promise<string> {
  const matches = Array.from(html.matchAll(CODE_BLOCK));
  if (matches.length === 0) return html;
  const named = matches.map(({ index, 2: language = "", 3: code = "" }) => ({ index, language, code }));
  const { default: common } = await import("highlight.js/lib/common");
  const highlighter = named.every(({ language }) => common.getLanguage(language))
    ? common
    : (await import("highlight.js")).default;
  const blocks = withinBudget(named.filter(({ language }) => highlighter.getLanguage(language)));
  const colour = (code: string, language: string): string =>
    highlighter.highlight(code, { language, ignoreIllegals: true }).value;

  // A grammar is compiled at its first use, which must not be cut off halfway.
  for (const language of new Set(blocks.map((block) => block.language))) colour("", language);
  const coloured = new Map<number, string>();
  runAtMost(timeFor(blocks.reduce((sum, { code }) => sum + code.length, 0)), () => {
    for (const { index, language, code } of blocks) coloured.set(index, colour(decodeHTML(code), language));
  });
  return html.replace(
    CODE_BLOCK,
    (_whole, start: string, _language, code: string, index: number) => start + (coloured.get(index) ?? code),
  );
}

/** Goes by the text alone, so that it gives the same HTML each time. */
function withinBudget(blocks: Block[]): Block[] {
  let room = MOST_CODE;
  let workLeft = MOST_WORK;
  return blocks.filter(({ code }) => {
    if (code.length > Math.min(room, LONGEST_BLOCK)) return false;
    const work = (code.match(STRETCH) ?? []).reduce((sum, { length }) => sum + length ** 2, 0);
    if (work > workLeft) return false;
    room -= code.length;
    workLeft -= work;
    return true;
  });
}
