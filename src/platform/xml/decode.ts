import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

const DECLARED = /<\?xml[^>]*?encoding\s*=\s*["']([^"']+)|<meta[^>]*?charset\s*=\s*["']?([\w:.-]+)/i;

// The web's rule: these labels mean the larger encoding that people really used.
const widened: [RegExp, string][] = [
  [/^(iso[-_]?8859[-_]?1|latin-?1|(us-)?ascii)$/i, "windows-1252"],
  [/^(gb2312|gbk)$/i, "gb18030"],
];

/**
 * The encoding of a document that begins with `head`, by its BOM, the `Content-Type` it came with, and its own
 * declaration. Labels lie, so bytes that are plainly UTF-8, or plainly not, count for more.
 */
export function detectEncoding(head: Buffer, contentType?: string | null): string {
  const wide = wideEncoding(head);
  if (wide) return wide;
  const whole = withoutCutCharacter(head);
  if (isUtf8(whole) && whole.some((byte) => byte > 127)) return "utf-8";

  const declared = DECLARED.exec(head.toString("latin1", 0, 4096));
  const labels = [
    /charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType ?? "")?.[1],
    declared?.[1] ?? declared?.[2],
  ];
  const label = labels.find((each) => each && !/^(utf|ucs)/i.test(each) && iconv.encodingExists(each));
  if (label) return widened.find(([pattern]) => pattern.test(label))?.[1] ?? label;
  return isUtf8(whole) || isMostlyUtf8(whole) ? "utf-8" : "windows-1252";
}

/** Any text file or response as a string, without its BOM. */
export const decodeText = (bytes: Buffer, contentType?: string | null): string =>
  iconv.decode(bytes, detectEncoding(bytes, contentType));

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
