const BLOCK_TAG = /<(p|div|br|h[1-6]|ul|ol|dl|table|pre|blockquote|figure|section|article|details|hr)[\s/>]/i;
/** A paragraph's end would end these too. */
const UNSPLIT = /<(svg|math|video|audio|script|style)[\s>][^]*?(?:<\/\1>|$)/gi;

export const hasBlockMarkup = (html: string): boolean => BLOCK_TAG.test(html);

/** Text with no block markup at all was typed as plain paragraphs, and is shown as such. */
export function withParagraphs(html: string): string {
  if (hasBlockMarkup(html)) return html;
  const paragraphs = html
    .replace(UNSPLIT, (whole, name: string) =>
      whole.endsWith(`</${name}>`) ? whole.replace(/\n\s+/g, "\n") : whole,
    )
    .split(/\r?\n[ \t]*\r?\n/)
    .map((text) => text.trim());
  return paragraphs
    .filter(Boolean)
    .map((text) => `<p>${text}</p>`)
    .join("\n");
}
