const BLOCK_NAMES =
  "address|article|aside|blockquote|caption|center|col|colgroup|d[dlt]|details|div|fieldset|fig(?:ure|caption)|footer|form|h[1-6r]|header|li|main|nav|[ou]l|p|section|summary|table|tbody|t[dhr]|tfoot|thead";
const BOUNDARY = new RegExp(
  String.raw`<(pre|script|style|textarea|video|audio|object|svg)\b[^]*?(?:</\1>|$)|<!--more\b[^<>]*>|<(/?)(${BLOCK_NAMES})(?=[\s/>])[^<>]*>`,
  "gi",
);
const FORMULA = /<math[\s>][^]*?(?:<\/math>|$)/g;
const TAG = /<[^<>]*>/g;

/** Writes out the paragraphs and line breaks that WordPress and Movable Type leave implied by line ends. */
export function withImpliedParagraphs(html: string): string {
  const open: string[] = [];
  let output = "";
  let from = 0;
  for (const { 0: boundary, 2: slash, 3: written, index } of html.matchAll(BOUNDARY)) {
    output += paragraphsIn(html.slice(from, index), open.at(-1)) + boundary;
    from = index + boundary.length;
    const name = written?.toLowerCase();
    if (!name || name === "hr" || name === "col") continue;
    // Any block ends a paragraph that was left open.
    if (open.at(-1) === "p") open.pop();
    if (!slash) open.push(name);
    else if (open.slice(-20).includes(name)) open.length = open.lastIndexOf(name);
  }
  return (output + paragraphsIn(html.slice(from), open.at(-1))).trim();
}

function paragraphsIn(run: string, container: string | undefined): string {
  if (!run.trim()) return run && "\n";
  const paragraphs = run
    .replace(FORMULA, (whole) => (whole.endsWith("</math>") ? whole.replaceAll("\n", " ") : whole))
    .replace(TAG, (tag) => tag.replaceAll("\n", " "))
    .split(/\n[ \t]*\n/)
    .map((text) => text.trim().replace(/(?:<br ?\/?>)?\n/gi, "<br>\n"))
    .filter(Boolean);
  if (container === "p") return paragraphs.join("</p>\n<p>");
  if (container && container !== "blockquote" && (paragraphs.length === 1 || /^h\d/.test(container)))
    return paragraphs.join("<br>\n");
  return `\n${paragraphs.map((text) => (showsSomething(text) ? `<p>${text}</p>` : text)).join("\n")}\n`;
}

// A lone tag may be one half of a link around a block.
const showsSomething = (html: string): boolean => /<img\b/i.test(html) || html.replace(TAG, "").trim() !== "";
