import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { KB, MB } from "../../platform/validation.js";
import { decodeText, detectEncoding } from "../../platform/xml/decode.js";
import { xmlSafe } from "../../platform/xml/write.js";
import { LARGEST_RECORD, recordTooLarge } from "../limits.js";
import { headOf, type BundleFile } from "./bundle.js";

export const HEAD_SIZE = 64 * KB;

const BOM = Buffer.from("\ufeff");
const PADDING = Buffer.from("    ");

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** An encoding that the user named, in the form that the decoder takes. */
export const asContentType = (encoding: string | undefined): string | undefined =>
  encoding && `text/plain; charset=${encoding}`;

/** With plain line ends and no control characters. */
export const tidyText = (text: string): string => xmlSafe(text).replace(/\r\n?/g, "\n");

/** UTF-8, in which stray bytes are read as Windows-1252. */
function forgivingUtf8(): Decoder {
  let held: Buffer = Buffer.alloc(0);
  // The BOM settles the encoding, and the padding keeps a last stray byte from passing as a cut character.
  const decode = (bytes: Buffer): string =>
    isUtf8(bytes)
      ? bytes.toString()
      : decodeText(Buffer.concat([BOM, bytes, PADDING])).slice(0, -PADDING.length);
  return {
    write(chunk) {
      const bytes = Buffer.concat([held, chunk]);
      const lastLead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
      const cut = lastLead < 0 ? bytes.length : Math.max(0, bytes.length - 3) + lastLead;
      held = bytes.subarray(cut);
      return decode(bytes.subarray(0, cut));
    },
    end: () => decode(held),
  };
}

async function encodingOf(file: BundleFile, named: string | undefined): Promise<string> {
  const head = await headOf(file, HEAD_SIZE);
  const isPlain = isAscii(head) && !head.includes(0);
  if (named && isPlain) return named;
  const encoding = detectEncoding(head, asContentType(named));
  if (named || (encoding !== "windows-1252" && !(encoding === "utf-8" && isPlain))) return encoding;
  // A beginning in ASCII, or with a few stray bytes, does not say what follows. The spaces hide any declaration.
  const sample: Buffer[] = [Buffer.alloc(4 * KB, " ")];
  let size = 0;
  for await (const chunk of file.chunks()) {
    if (isAscii(chunk)) continue;
    sample.push(chunk);
    if ((size += chunk.length) > MB) break;
  }
  return detectEncoding(Buffer.concat(sample));
}

/** A file's text as `tidyText` gives it, in pieces. */
export async function* textOf(file: BundleFile, named?: string): AsyncGenerator<string> {
  const encoding = await encodingOf(file, named);
  const decoder = encoding === "utf-8" ? forgivingUtf8() : iconv.getDecoder(encoding as iconv.Encoding);
  let held = "";
  let isFirst = true;
  for await (const chunk of file.chunks()) {
    let text = held + decoder.write(chunk);
    if (isFirst) text = text.replace(/^\ufeff+/, "");
    isFirst = false;
    held = /[\r\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield tidyText(held ? text.slice(0, -1) : text);
  }
  yield tidyText(held + (decoder.end() ?? ""));
}

export async function* linesOf(file: BundleFile, encoding?: string): AsyncGenerator<string[]> {
  let rest = "";
  let count = 0;
  for await (const text of textOf(file, encoding)) {
    const lines = text.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    count += lines.length;
    if (rest.length > LARGEST_RECORD) throw recordTooLarge(count + 1);
    yield lines;
  }
  if (rest) yield [rest];
}
