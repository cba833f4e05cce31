// Plain text has no second storey, so 10³ and ½ must be spelt in another way or they would read 103 and 12.

const LEVEL = "0123456789+-−–n";
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻ⁿ";

/** A whole number or an `n` in raised characters. Nothing for other text, such as the "st" of "1st". */
const raised = (text: string): string | undefined =>
  /^[+−–-]?(\d{1,9}|n)$/.test(text)
    ? Array.from(text, (character) => RAISED[LEVEL.indexOf(character)]).join("")
    : undefined;

const grouped = (text = ""): string => (/^([\d.,]{0,30}|\p{L}{1,30}|.)$/u.test(text) ? text : `(${text})`);

const power = (text = ""): string => (/^[′″‴]$/.test(text) ? text : (raised(text) ?? `^${grouped(text)}`));

/** The text of a `<sup>`. An ending such as the "st" of "1st", or a note's mark, stays as it is. */
export const superscript = (text: string): string =>
  /^[+−–-]?(\p{Nd}|[nkxy]$)|^[a-z][+−/-]\w$/u.test(text) ? power(text) : text;

/** The digit after an index or a root is not part of it. */
const inRow = (parts: string[]): string =>
  parts
    .map((part, at) =>
      /^\d/.test(part) && /[_^√][\w.]+$/.test(parts[at - 1]?.slice(-40) ?? "") ? ` ${part}` : part,
    )
    .join("");

/** Indices and powers that come in turns, any of which may be empty. */
const scripts = (parts: string[]): string =>
  parts.map((part, at) => part && (at % 2 ? power(part) : `_${grouped(part)}`)).join("");

/** Stands for `<mprescripts>` among the texts of its siblings. */
const BEFORE = "\u2063";

/** An element of MathML on one line, given the text of each of its children. */
export function formulaText(name: string, parts: string[], attributes: Record<string, string> = {}): string {
  const [first = "", second, third] = parts;
  switch (name) {
    case "msup":
      return first + power(second);
    case "msub":
    case "munder":
      return `${first}_${grouped(second)}`;
    case "msubsup":
    case "munderover":
      return `${first}_${grouped(second)}${power(third)}`;
    case "mprescripts":
      return BEFORE;
    case "mmultiscripts": {
      const at = parts.includes(BEFORE) ? parts.indexOf(BEFORE) : parts.length;
      return scripts(parts.slice(at + 1)) + first + scripts(parts.slice(1, at));
    }
    case "mspace":
      return " ";
    case "mfrac":
      // Without its line it is no fraction, but "5 choose 2" or the like.
      if (parseFloat(attributes.linethickness ?? "") === 0) return `${grouped(first)} ${grouped(second)}`;
      return `(${grouped(first)}/${grouped(second)})`;
    case "msqrt":
      return `√${grouped(parts.join(""))}`;
    case "mroot":
      return `${power(second)}√${grouped(first)}`;
    case "mtable":
      return parts.join("; ");
    case "mtr":
      return parts.filter(Boolean).join(" ");
    case "semantics":
    case "maction":
      return first;
    case "mphantom":
      return "";
    default:
      return inRow(parts);
  }
}
