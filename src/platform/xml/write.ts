export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const escapes: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
};

/** Without the characters that XML cannot hold in any spelling. */
export const xmlSafe = (text: string): string =>
  // eslint-disable-next-line no-control-regex -- control characters are what it removes
  text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "").toWellFormed();

const escapeXml = (text: string): string => xmlSafe(text).replace(/[&<>"\r]/g, (mark) => escapes[mark] ?? "");

type Attributes = Record<string, string | number | null | undefined>;

/** One element. `content` is text, or a list of finished elements in which empty places are skipped. */
export function element(
  name: string,
  attributes: Attributes,
  content?: string | (string | false | null | undefined)[],
): string {
  let start = `<${name}`;
  for (const [attribute, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== null) start += ` ${attribute}="${escapeXml(String(value))}"`;
  }
  if (content === undefined) return `${start}/>`;
  const inner =
    typeof content === "string" ? escapeXml(content) : `\n${content.filter(Boolean).join("\n")}\n`;
  return `${start}>${inner}</${name}>`;
}
