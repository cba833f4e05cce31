const BEFORE_TAG = /(?=<\/?(?:outline|body)\b)/i;
const SOUND_TAG = /^<outline(?:\s*[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*')){0,100}\s*\/?>/i;
// A value ends at the quote that the next attribute, or the end of the tag, follows.
const ATTRIBUTE = /(\s[\w:.-]+=")(.*?)("(?=\s+[\w:.-]+=["']|\s*\/?>\s*$)|$)/gs;

/** The text in pieces that each begin at a tag, mended where a fault would hide an outline or its addresses. */
export function* mendedPieces(opml: string): Generator<string> {
  for (const piece of opml.split(BEFORE_TAG)) yield escapeStrayQuotes(plainSpaces(piece));
}

// A file that was copied from a web page has no-break spaces between its attributes.
const plainSpaces = (piece: string): string =>
  piece.includes("\u00a0")
    ? piece.replace(/("[^"]*"|'[^']*')|\u00a0/g, (_, value?: string) => value ?? " ")
    : piece;

// Some exporters paste HTML into a description with its quotes unescaped.
function escapeStrayQuotes(piece: string): string {
  if (!/^<outline/i.test(piece) || SOUND_TAG.test(piece)) return piece;
  return piece.replace(ATTRIBUTE, (whole, start: string, value: string, end: string) =>
    end ? start + value.replaceAll('"', "&quot;") + end : whole,
  );
}
