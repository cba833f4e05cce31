const BLOCK_TAG = /<(p|div|br|h[1-6]|ul|ol|dl|table|pre|blockquote|figure|section|article|details|hr)[\s/>]/i;

export const hasBlockMarkup = (html: string): boolean => BLOCK_TAG.test(html);

/** Text with no block markup at all was typed as plain paragraphs, and is shown as such. */
export function withParagraphs(html: string): string {
  if (hasBlockMarkup(html)) return html;
  const paragraphs = html.split(/\r?\n[ \t]*\r?\n/).map((text) => text.trim());
  return paragraphs
    .filter(Boolean)
    .map((text) => `<p>${text}</p>`)
    .join("\n");
}
