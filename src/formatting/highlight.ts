import { decodeHTML } from "entities/decode";
import { KB } from "../platform/validation.js";

const CODE_BLOCK = /(<pre(?: [^<>]*)?>\s*<code class="language-([\w+#.-]{1,30})">)([^<]+)(?=<\/code>)/g;

// Colouring is slow, and makes code several times longer.
const LONGEST_BLOCK = 50 * KB;
const MOST_CODE = 500 * KB;

/** Colours the code blocks of sanitised HTML that name a language. */
export async function highlightCode(html: string): Promise<string> {
  const languages = Array.from(html.matchAll(CODE_BLOCK), ([, , language = ""]) => language);
  if (languages.length === 0) return html;
  const { default: common } = await import("highlight.js/lib/common");
  const highlighter = languages.every((language) => common.getLanguage(language))
    ? common
    : (await import("highlight.js")).default;
  let room = MOST_CODE;
  return html.replace(CODE_BLOCK, (whole, start: string, language: string, code: string) => {
    if (!highlighter.getLanguage(language) || code.length > Math.min(room, LONGEST_BLOCK)) return whole;
    room -= code.length;
    return start + highlighter.highlight(decodeHTML(code), { language, ignoreIllegals: true }).value;
  });
}
