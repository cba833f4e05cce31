import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../../src/platform/xml/decode.js";

const declaring = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`;

test.each([
  ["Windows-1252 that says it is UTF-8", "utf-8", "windows-1252", "“Café”", undefined],
  ["Windows-1252 that says it is Latin-1", "ISO-8859-1", "windows-1252", "5 € — “so”", undefined],
  ["UTF-8 that says it is Latin-1", "ISO-8859-1", "utf-8", "Café 日本", "text/xml; charset=iso-8859-1"],
  ["a declaration against a server's default", "koi8-r", "koi8-r", "Музыка", "text/xml; charset=ISO-8859-1"],
  ["a header against a declaration", "koi8-r", "windows-1251", "Музыка", "text/xml; charset=windows-1251"],
  ["Hebrew in logical order", "ISO-8859-8-I", "iso-8859-8", "שלום", undefined],
])("%s", (_, label, encoding, words, contentType) => {
  const text = declaring(label, words);
  expect(decodeText(iconv.encode(text, encoding), contentType)).toBe(text);
});

test("stray Windows-1252 bytes in UTF-8 are kept, and ISO-2022-JP is read", () => {
  const mixed = Buffer.concat([
    Buffer.from("\ufeffDéjà vu, 日本: it"),
    Buffer.from([0x92]),
    Buffer.from("s"),
  ]);
  expect(decodeText(mixed)).toBe("Déjà vu, 日本: it’s");
  expect(decodeText(Buffer.from(declaring("ISO-2022-JP", "\x1b$BF|K\\\x1b(B")))).toContain("<a>日本</a>");
});
