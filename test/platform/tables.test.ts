import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeTable } from "../../src/platform/tables/decode-table.js";
import { readTable } from "../../src/platform/tables/read-table.js";
import { writeCsv } from "../../src/platform/tables/write-csv.js";

const shape = {
  headings: { name: "full name, name", email: "email", team: "class" },
  needs: ["name"],
  mostRows: 5,
};
const read = (bytes, locale = "en") => readTable(decodeTable(Buffer.from(bytes), locale), shape);
const valuesIn = async (...file) => (await read(...file)).rows.map(({ values }) => values);

const PEOPLE = [
  { email: "jose@example.org", name: "José Müller" },
  { email: "", name: "Groß, Zoë" },
];
const SEMICOLONS = "E-Mail;Name\r\njose@example.org;José Müller\r\n;Groß, Zoë\r\n";
const TABS = SEMICOLONS.replaceAll(";", "\t");

const saved = {
  commas: 'email,name\njose@example.org,José Müller\n,"Groß, Zoë"',
  "spaces after commas": 'EMAIL, Full Name\njose@example.org, José Müller \n, "Groß, Zoë"\n',
  "a byte order mark": `\uFEFF${SEMICOLONS}`,
  "a declared separator": `sep=;\r\n${SEMICOLONS}`,
  "a title and empty rows": `Class;5B\r\n;\r\n\r\n${SEMICOLONS};;\r\n`,
  "a repeated header": SEMICOLONS.replace("\n;", "\nE-Mail;Name\r\n;"),
  tabs: TABS,
  "UTF-16": iconv.encode(TABS, "utf-16le", { addBOM: true }),
  "Windows-1252": iconv.encode(SEMICOLONS, "windows-1252"),
  "Mac Roman": iconv.encode(SEMICOLONS, "macintosh"),
  "Mac Roman and its line ends": iconv.encode(SEMICOLONS.replaceAll("\n", ""), "macintosh"),
};

test.each(Object.entries(saved))("a table with %s reads as the clean one", async (_, bytes) => {
  expect(await valuesIn(bytes)).toEqual(PEOPLE);
});

test.each([
  ["ru", "windows-1251", "Анна Иванова"],
  ["ja", "shift_jis", "田中 太郎"],
  ["ko", "cp949", "김민준"],
  ["zh-CN", "gb18030", "王小明"],
])("in %s an older file is read as %s, and for others it is refused", async (locale, encoding, name) => {
  const bytes = iconv.encode(`name\n${name}\n`, encoding);
  expect(await valuesIn(bytes, locale)).toEqual([{ name }]);
  expect(() => decodeTable(bytes, "en")).toThrow("table.unknownEncoding");
  expect(await valuesIn(saved["Windows-1252"], locale)).toEqual(PEOPLE);
});

test("whatever is left out or cannot be read is named, with its line", async () => {
  const table = await read('Pupils\n\nname,born\n"Ana\nRuiz",2019\n\nRuiz, Bo,2019\n');
  expect(table).toMatchObject({
    titles: [{ line: 1, cells: ["Pupils"] }],
    ignored: ["born"],
    rows: [{ line: 4 }, { line: 7, problem: { key: "table.noHeading", values: { column: 3 } } }],
  });
  await expect(read('name\nAna\n"Bo\nCy\n')).rejects.toMatchObject({
    reason: { key: "table.openQuote", values: { line: 3 } },
  });
  await expect(read("Name,Full name\nA,B")).rejects.toThrow("table.sameColumn");
  await expect(read(`name${"\nAna".repeat(6)}`)).rejects.toThrow("table.tooManyRows");
  expect(() => read("PK\x03\x04")).toThrow("table.notText");
  expect(await read("Ana\nBo")).toBeUndefined();
});

test("no text that is written can begin a formula, whichever separator a spreadsheet expects", () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@ \t\r\n;,"a'), maxLength: 6 });
  const written = fc.property(fc.array(text, { minLength: 2, maxLength: 3 }), (cells) => {
    const csv = writeCsv([cells]);
    const [back] = parse(csv, { bom: true, record_delimiter: "\r\n" });
    expect(back.map((cell) => cell.replaceAll("'", ""))).toEqual(cells);
    for (const cell of [...back, ...csv.slice(1).split(/[;\t\r\n]/)])
      expect(cell).not.toMatch(/^[ "]*[=+\-@]/);
  });
  fc.assert(written, { seed: 1, numRuns: 500 });
  expect(writeCsv([[-7, "Ana-Maria", null]])).toBe("\uFEFF-7,Ana-Maria,\r\n");
});
