const BEFORE_TAG = /(?=<\/?(?:outline|body)\b)/i;
const SOUND_TAG = /^<outline(?:\s*[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*')){0,100}\s*\/?>/i;
// A value ends at the quote that the next attribute, or the end of the tag, follows.
const ATTRIBUTE = /(\s[\w:.-]+=")(.*?)("(?=\s+[\w:.-]+=["']|\s*\/?>\s*$)|$)/gs;

/** Some exporters paste HTML into a description with its quotes unescaped, which would hide the addresses after it. */
export const escapeStrayQuotes = (opml: string): string => opml.split(BEFORE_TAG).map(mendTag).join("");

function mendTag(piece: string): string {
  if (!/^<outline/i.test(piece) || SOUND_TAG.test(piece)) return piece;
  return piece.replace(ATTRIBUTE, (whole, start: string, value: string, end: string) =>
    end ? start + value.replaceAll('"', "&quot;") + end : whole,
  );
}
