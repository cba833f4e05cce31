// Scripts with no space between words, and Korean, whose particles join the word before them. Each of their
// characters counts as a word, and a longer word is looked for as a phrase.
const UNSPACED = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
const LETTER = String.raw`(?:[a-zA-Z\d]|(?=[^\0-\x7f])(?!${UNSPACED})[\p{L}\p{N}\p{M}\u00ad])`;

/** These count as words too, so that no word is found across the end of a sentence. */
export const WIDE_STOPS = "、。，！？";

const WORD = String.raw`${LETTER}{1,100}|(?=[\p{L}\p{N}])${UNSPACED}[\p{M}\uff9e\uff9f]{0,4}|[${WIDE_STOPS}]`;
const WORDS = new RegExp(WORD, "gu");
const NEXT_WORD = new RegExp(WORD, "gu");
const INSIDE_WORD = new RegExp(`(?<=${LETTER})${LETTER}`, "uy");

export const wordsOf = (text: string): string[] => text.match(WORDS) ?? [];

export const placedWordsOf = (text: string): Iterable<RegExpExecArray> => text.matchAll(WORDS);

/** The first word that begins at or after `index`. */
export function wordFrom(text: string, index: number): RegExpExecArray | null {
  NEXT_WORD.lastIndex = index;
  return NEXT_WORD.exec(text);
}

export function isInsideWord(text: string, index: number): boolean {
  INSIDE_WORD.lastIndex = index;
  return INSIDE_WORD.test(text);
}

// Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel signs, and variation selectors. The marks of
// other scripts make different letters.
// eslint-disable-next-line no-misleading-character-class -- the marks are meant to match alone
const ACCENTS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u0640\ufe00-\ufe0f]/g;

/** Letters that Unicode does not split into a base and an accent. */
const plainLetters = new Map(
  Object.entries({
    ß: "ss",
    æ: "ae",
    œ: "oe",
    ø: "o",
    ł: "l",
    đ: "d",
    ð: "d",
    þ: "th",
    ħ: "h",
    ı: "i",
    ς: "σ",
  }),
);

export const lowerCase = (word: string): string =>
  word.normalize("NFKC").toLowerCase().replaceAll("\u00ad", "");

/** A word without case or accents. */
export function fold(word: string): string {
  if (/^\w*$/.test(word)) return word.toLowerCase();
  return lowerCase(word)
    .normalize("NFD")
    .replace(ACCENTS, "")
    .replace(/[ßæœøłđðþħıς]/g, (letter) => plainLetters.get(letter) ?? letter)
    .normalize();
}
