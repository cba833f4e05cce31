import iconv from "iconv-lite";
import { detectEncoding } from "../../platform/xml/decode.js";

const unescaped = (text: string): Buffer =>
  Buffer.from(
    text
      .replaceAll("+", " ")
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    "latin1",
  );

/** A posted form, in the character set that its `Content-Type` or its own `charset` field declares. */
export function readForm(body: Buffer, contentType = ""): Record<string, string> {
  const pairs = body
    .toString("latin1")
    .split("&", 100)
    .map((pair) => {
      const [name = "", ...value] = pair.split("=");
      return [unescaped(name).toString(), unescaped(value.join("="))] as const;
    });
  const label =
    /charset\s*=\s*"?([\w:.-]+)/i.exec(contentType)?.[1] ??
    pairs.find(([name]) => name === "charset")?.[1].toString() ??
    "";
  const encoding = detectEncoding(Buffer.concat(pairs.map(([, value]) => value)), `charset=${label}`);
  // Japanese weblogs used this one, which iconv-lite lacks.
  const decode = (bytes: Buffer): string =>
    /^iso-2022-jp$/i.test(label) ? new TextDecoder(label).decode(bytes) : iconv.decode(bytes, encoding);
  return Object.fromEntries(pairs.map(([name, value]) => [name, decode(value)]));
}
