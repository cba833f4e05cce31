// Plain text has no second storey, so 10³ and ½ must be spelt in another way or they would read 103 and 12.

const LEVEL = "0123456789+-−n";
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻ⁿ";

/** A whole number or an `n` in raised characters. Nothing for other text, such as the "st" of "1st". */
export const raised = (text: string): string | undefined =>
  /^[+−-]?(\d{1,9}|n)$/.test(text)
    ? Array.from(text, (character) => RAISED[LEVEL.indexOf(character)]).join("")
    : undefined;

const grouped = (text = ""): string => (/^([\d.,]{0,30}|\p{L}{1,30}|.)$/u.test(text) ? text : `(${text})`);

const power = (text = ""): string => (/^[′″‴]$/.test(text) ? text : (raised(text) ?? `^${grouped(text)}`));

/** An element of MathML on one line, given the text of each of its children. */
export function formulaText(name: string, parts: string[]): string {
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
    case "mfrac":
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
      return parts.join("");
  }
}
