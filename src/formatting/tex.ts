import { decodeHTML } from "entities/decode";
import temml from "temml";
import { escapeHtml } from "../platform/html/escape.js";

const TEX = /<code data-tex="(inline|block)">([^<]*)<\/code>/g;
const NUMBERING = /<mtr id="([^"]*)"|<span class="tml-eqn"><\/span>|<mtext class="tml-tag">\(?([^<]*?)\)?</g;
const REFERENCE = /<a href='#([^']*)' class="tml-ref( tml-eqref)?"><\/a>/g;

/** Turns the TeX that Markdown's rules have marked into MathML. What cannot be read shows as it was typed. */
export function withFormulas(html: string): string {
  // What `\gdef` defines holds for the rest of the text.
  const macros = {};
  const written = html.replace(TEX, (_, mode: string, escaped: string) => {
    const tex = decodeHTML(escaped);
    const displayMode = mode === "block";
    try {
      const formula = temml.renderToString(tex, {
        displayMode,
        macros,
        throwOnError: true,
        maxSize: [40, 400],
      });
      const opening = `<math alttext="${escapeHtml(tex)}"${displayMode ? "" : ' class="tml-inline"'}`;
      // A reference that stands alone comes without the element around it.
      return formula.startsWith("<math") ? opening + formula.slice(5) : `${opening}>${formula}</math>`;
    } catch {
      const mark = displayMode ? "$$" : "$";
      return `<code class="unread-tex">${mark}${escaped}${mark}</code>`;
    }
  });
  return withNumbers(written);
}

/** Temml leaves equations' numbers to a style sheet and references to a script. Feeds have neither. */
function withNumbers(html: string): string {
  const numbers = new Map<string, string>();
  let count = 0;
  let label: string | undefined;
  const numbered = html.replace(NUMBERING, (found, id: string | undefined, tag: string | undefined) => {
    if (found.startsWith("<mtr")) {
      label = id;
      return "<mtr";
    }
    const number = tag ?? String(++count);
    if (label) numbers.set(label, number);
    label = undefined;
    return tag === undefined ? `(${number})` : found;
  });
  return numbered.replace(REFERENCE, (_, id: string, hasBrackets: string | undefined) => {
    const number = numbers.get(id) ?? "??";
    return `<mtext>${hasBrackets ? `(${number})` : number}</mtext>`;
  });
}
