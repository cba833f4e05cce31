import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

const DECLARED = /<\?xml[^>]*?encoding\s*=\s*["']([^"']+)|<meta[^>]*?charset\s*=\s*["']?([\w:.-]+)/i;

// The web's rule: these labels mean the larger encoding that people really used.
const widened: [RegExp, string][] = [
  [/^(iso[-_]?8859[-_]?1|latin-?1|(us-)?ascii)$/i, "windows-1252"],
  [/^(gb2312|gbk|x-gbk)$/i, "gb18030"],
  [/^iso[-_]?8859[-_]?9$/i, "windows-1254"],
  [/^iso[-_]?8859[-_]?8-i$/i, "iso-8859-8"],
  [/^tis-?620$/i, "windows-874"],
  [/^x-euc-jp$/i, "euc-jp"],
];

// As Latin-1: a run of well-formed UTF-8 sequences, or else one stray byte.
const UTF8_OR_STRAY =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})|[\x80-\xff]/g;

/**
 * The encoding of a document that begins with `head`, by its BOM, the `Content-Type` it came with, and its own
 * declaration. Labels lie, so bytes that are plainly UTF-8, or plainly not, count for more.
 */
export function detectEncoding(head: Buffer, contentType?: string | null): string {
  const wide = wideEncoding(head);
  if (wide) return wide;
  const whole = withoutCutCharacter(head);
  if (isUtf8(whole) && whole.some((byte) => byte > 127)) return "utf-8";

  const labels = [/charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType ?? "")?.[1], declaredEncoding(head)];
  const named = labels
    .flatMap((label) => (label ? [widened.find(([pattern]) => pattern.test(label))?.[1] ?? label] : []))
    .filter((label) => !/^(utf|ucs)/i.test(label) && iconv.encodingExists(label));
  // Servers call everything Latin-1 by default, so any other label is likelier to be meant.
  const label = named.find((each) => each !== "windows-1252");
  if (label) return label;
  return (isUtf8(whole) && named.length === 0) || isMostlyUtf8(whole) ? "utf-8" : "windows-1252";
}

/** Any text file or response as a string, without its BOM. */
export function decodeText(bytes: Buffer, contentType?: string | null): string {
  // All its bytes are ASCII, and iconv-lite does not know it.
  if (/iso-2022-jp/i.test(`${contentType} ${declaredEncoding(bytes)}`) && bytes.includes("\x1b$"))
    return new TextDecoder("iso-2022-jp").decode(bytes);
  const encoding = detectEncoding(bytes, contentType);
  if (encoding !== "utf-8" || isUtf8(withoutCutCharacter(bytes))) return iconv.decode(bytes, encoding);
  // The stray bytes in UTF-8 are nearly always Windows-1252 that was pasted in.
  return bytes
    .toString("latin1")
    .replace(UTF8_OR_STRAY, (piece, isWellFormed?: string) =>
      iconv.decode(Buffer.from(piece, "latin1"), isWellFormed ? "utf-8" : "windows-1252"),
    );
}

function declaredEncoding(head: Buffer): string | undefined {
  const [, inXml, inHtml] = DECLARED.exec(head.toString("latin1", 0, 4096)) ?? [];
  return inXml ?? inHtml;
}

function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (start.startsWith("efbbbf")) return "utf-8";
  if (start === "fffe0000" || start === "3c000000") return "utf-32le";
  if (start === "0000feff" || start === "0000003c") return "utf-32be";
  if (/^fffe|^(?!00)..00(?!00)..00/.test(start)) return "utf-16le";
  if (/^feff|^00(?!00)..00(?!00)../.test(start)) return "utf-16be";
  return undefined;
}

// The beginning of a stream may end in the middle of a character.
function withoutCutCharacter(bytes: Buffer): Buffer {
  if (isUtf8(bytes) || bytes.length < 4096) return bytes;
  return [1, 2, 3].map((cut) => bytes.subarray(0, -cut)).find((shorter) => isUtf8(shorter)) ?? bytes;
}

// One stray byte does not make a UTF-8 document Windows-1252.
function isMostlyUtf8(bytes: Buffer): boolean {
  let balance = 0;
  for (const character of bytes.toString("utf8", 0, 1 << 20)) {
    if (character > "\x7f") balance += character === "\ufffd" ? -1 : 1;
  }
  return balance > 0;
}
