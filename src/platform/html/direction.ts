const RIGHT_TO_LEFT =
  /(?=\p{L})[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10d00}-\u{10d3f}\u{1e900}-\u{1e95f}]/u;
const MAY_BE_RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufefc\ud803\ud83a]/;
/** In sanitised HTML, `<` and `>` occur nowhere but around a tag. */
const TAG_OR_TEXT = /<(\/?)(\w+)([^<>]*)>|[^<]+/g;
const BLOCK =
  /^(p|h[1-6]|div|blockquote|[oud]l|li|d[dt]|table|t[dh]|caption|figcaption|details|summary|address)$/;
/** A name among the items of a list or a table stays in line with the others, as a callout's title does. */
const ITEM = /^(li|dt|t[dh])$/;
const NO_PROSE = /^(pre|code|kbd|samp|math|svg)$/;

type Direction = "ltr" | "rtl";

interface Words {
  ltr: number;
  rtl: number;
  first?: Direction | undefined;
}

interface Block extends Words {
  isItem: boolean;
  /** Just after the name in its tag. */
  at: number;
  parent: Block | undefined;
  direction?: Direction | undefined;
}

/**
 * Marks the direction of each block of sanitised HTML, unless its writer did. Browsers would go by the first letter,
 * and so turn a Persian sentence that begins with "Linux"; this goes by the words. A text without a letter from right
 * to left stays as it is, unless its page runs that way.
 */
export function withDirections(html: string, isPageRightToLeft = false): string {
  if (!isPageRightToLeft && !(MAY_BE_RIGHT_TO_LEFT.test(html) && RIGHT_TO_LEFT.test(html))) return html;
  const { blocks, loose } = blocksIn(html);
  const outer = directionOf(loose);
  let marked = "";
  let copied = 0;
  for (const block of blocks) {
    const inherited = block.parent ? block.parent.direction : outer;
    const isName = block.isItem && block.rtl === 0 && block.ltr <= 3;
    block.direction = (isName ? undefined : directionOf(block)) ?? inherited;
    if (block.direction === inherited) continue;
    marked += `${html.slice(copied, block.at)} dir="${block.direction}"`;
    copied = block.at;
  }
  marked += html.slice(copied);
  return outer ? `<div dir="${outer}">${marked}</div>` : marked;
}

/** Nothing where the words leave it open. Such a block runs as what is around it does. */
function directionOf({ ltr, rtl, first }: Words): Direction | undefined {
  const share = rtl / (ltr + rtl);
  if (share > 0.5 || (first === "rtl" && share >= 0.3)) return "rtl";
  return first === "ltr" && share < 0.15 ? "ltr" : undefined;
}

/** The blocks in the order of the text, and the words outside any. */
function blocksIn(html: string): { blocks: Block[]; loose: Words } {
  const blocks: Block[] = [];
  const loose: Words = { ltr: 0, rtl: 0 };
  let open: Block | undefined;
  /** How deep we are in code, or in a block that has its direction. */
  let passed = 0;
  for (const { 0: piece, 1: slash, 2: name, 3: attributes = "", index } of html.matchAll(TAG_OR_TEXT)) {
    if (!name) {
      if (passed === 0) countWords(piece, open ?? loose);
    } else if (attributes.endsWith("/")) continue;
    else if (passed > 0) passed += slash ? -1 : 1;
    else if (NO_PROSE.test(name) || hasDirection(name, attributes)) passed = 1;
    else if (!BLOCK.test(name)) continue;
    else if (!slash) {
      const isItem = ITEM.test(name) || attributes.includes('"callout-title"');
      blocks.push((open = { isItem, at: index + 1 + name.length, parent: open, ltr: 0, rtl: 0 }));
    } else if (open) {
      const { parent, ltr, rtl, first } = open;
      if (parent)
        Object.assign(parent, { ltr: parent.ltr + ltr, rtl: parent.rtl + rtl, first: parent.first ?? first });
      open = parent;
    }
  }
  return { blocks, loose };
}

// Word processors mark each run of text, which still leaves the paragraph to be marked.
const hasDirection = (name: string, attributes: string): boolean =>
  !/^(span|font)$/.test(name) && / dir="|[";]direction:/.test(attributes);

function countWords(text: string, words: Words): void {
  for (const word of text.replace(/&\w+;/g, " ").split(/\s+/)) {
    if (!/\p{L}/u.test(word) || word.includes("://")) continue;
    const direction = RIGHT_TO_LEFT.test(word) ? "rtl" : "ltr";
    // Arabic punctuation tells the language of the sentence.
    words[direction] += direction === "rtl" && /[؟،؛]/.test(word) ? 2 : 1;
    words.first ??= direction;
  }
}
