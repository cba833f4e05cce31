import { isUtf8 } from "node:buffer";

// Express's own reader takes several passes with patterns over a text, and costs ten times what JSON does.

export type FormCharset = "utf-8" | "iso-8859-1";

const MOST_FIELDS = 5000;
const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;
const BYTE_ORDER_MARK = Buffer.from("\uFEFF");
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** The fields of a URL-encoded form, with a list where a name is repeated. Nothing if there are too many. */
export function readForm(bytes: Buffer, charset: FormCharset): Record<string, string | string[]> | undefined {
  const fields = new Map<string, string | string[]>();
  let start = charset === "utf-8" && bytes.subarray(0, 3).equals(BYTE_ORDER_MARK) ? 3 : 0;
  for (let count = 1; start <= bytes.length; count++) {
    if (count > MOST_FIELDS) return undefined;
    const field = upTo("&", bytes.subarray(start));
    start += field.length + 1;
    const sentName = upTo("=", field);
    const name = decode(sentName, charset);
    if (name === "" || name === "__proto__") continue;
    const value = decode(field.subarray(sentName.length + 1), charset);
    const earlier = fields.get(name);
    if (Array.isArray(earlier)) earlier.push(value);
    else fields.set(name, earlier === undefined ? value : [earlier, value]);
  }
  return Object.fromEntries(fields);
}

function upTo(mark: string, bytes: Buffer): Buffer {
  const end = bytes.indexOf(mark);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function decode(sent: Buffer, charset: FormCharset): string {
  const { bytes, hasStrayPercent } = unescape(sent);
  if (charset === "iso-8859-1") return bytes.toString("latin1");
  if (!hasStrayPercent && isUtf8(bytes)) return bytes.toString();
  // A program that escapes nothing, as in `100% sure`, keeps its percent signs.
  const text = unescape(sent, true).bytes.toString();
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function unescape(sent: Buffer, onlySpaces = false): { bytes: Buffer; hasStrayPercent: boolean } {
  const bytes = Buffer.allocUnsafe(sent.length);
  let length = 0;
  let hasStrayPercent = false;
  for (let at = 0; at < sent.length; at++) {
    let byte = sent[at] ?? 0;
    if (byte === PLUS) byte = SPACE;
    else if (byte === PERCENT && !onlySpaces) {
      // Negative unless both are digits.
      const escaped = ((DIGITS[sent[at + 1] ?? 0] ?? -1) << 4) | (DIGITS[sent[at + 2] ?? 0] ?? -1);
      if (escaped < 0) hasStrayPercent = true;
      else {
        byte = escaped;
        at += 2;
      }
    }
    bytes[length++] = byte;
  }
  return { bytes: bytes.subarray(0, length), hasStrayPercent };
}
