import { lowerCaseIn, partRaisedDigits, WITHIN_WORDS } from "../platform/i18n/letters.js";

// A change to what counts as a word, or to `fold`, needs a migration that has the index made again.

// Scripts with no space between words, and Korean, whose particles join the word before them. Each of their
// characters counts as a word, and a longer word is looked for as a phrase. Their digits make numbers as all others do.
const UNSPACED = String.raw`(?!\p{Nd})[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
// Unicode counts the apostrophes of Ukrainian and Uzbek as letters, but readers type the usual one.
const LETTER = String.raw`(?:[a-zA-Z\d]|(?=[^\0-\x7fʻʼ])(?!${UNSPACED})[\p{L}\p{N}\p{M}${WITHIN_WORDS}])`;

/** These count as words too, so that no word is found across the end of a sentence. */
export const WIDE_STOPS = "、。，！？";

const LATIN = "[a-zA-Zａ-ｚＡ-Ｚ]";
/** So do the signs in names such as C++, C#, Disney+ and .NET, which are then looked for as phrases. */
const SIGN = String.raw`(?<=${LATIN})(?:[+＋]{2}|[+＋#＃♯](?!${LATIN}))|\.(?=[nN][eE][tT]\b)`;

const WORD = String.raw`(?![${WITHIN_WORDS}])${LETTER}{1,100}|(?=[\p{L}\p{N}])${UNSPACED}[\p{M}\uff9e\uff9f]{0,4}|[${WIDE_STOPS}]|${SIGN}`;
const WORDS = new RegExp(WORD, "gu");
const NEXT_WORD = new RegExp(WORD, "gu");
const INSIDE_WORD = new RegExp(`(?<=${LETTER})${LETTER}`, "uy");

const ANY_UNSPACED = new RegExp(`(?=[^\\0-\\u0dff])${UNSPACED}`, "u");

export const hasUnspacedWords = (text: string): boolean => ANY_UNSPACED.test(text);

export const wordsOf = (text: string): string[] => text.match(WORDS) ?? [];

/** Persian parts a word such as می‌خواهم with a non-joiner, or leaves that out. This gives such words without it. */
export const joinedWordsOf = (text: string): string[] =>
  text.includes("\u200c")
    ? text
        .split(/[^\p{L}\p{M}\u200c]+/u)
        .filter((word) => /.\u200c./.test(word))
        .map((word) => word.replaceAll("\u200c", ""))
    : [];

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

/** Letters that Unicode does not split into a base and an accent, and those of Arabic script that are typed for each other. */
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
    "♯": "#",
    "\u06a9": "\u0643", // Persian kaf
    "\u06cc": "\u064a", // Persian yeh
    "\u0649": "\u064a", // alef maksura
    "\u0671": "\u0627", // alef wasla
    "\u0629": "\u0647", // teh marbuta
    "\u06c1": "\u0647", // Urdu heh
    "\u06d5": "\u0647", // what is left of heh with yeh above
  }),
);

const NOT_PLAIN = new RegExp(`[${[...plainLetters.keys()].join("")}]`, "g");
const UNSPELLED = new RegExp(`[${WITHIN_WORDS}]`, "gu");

export const lowerCase = (word: string, locale = "en"): string =>
  lowerCaseIn(locale, partRaisedDigits(word, "^").normalize("NFKC")).replace(UNSPELLED, "");

/** Unicode lists each script's digits from 0 to 9, and some such lists one after another. */
function plainDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}

/** A word without case or accents, and with the digits 0 to 9. */
export function fold(word: string): string {
  if (/^\w*$/.test(word)) return word.toLowerCase();
  return lowerCase(word)
    .normalize("NFD")
    .replace(ACCENTS, "")
    .replace(NOT_PLAIN, (letter) => plainLetters.get(letter) ?? letter)
    .replace(/(?!\d)\p{Nd}/gu, plainDigit)
    .normalize();
}
