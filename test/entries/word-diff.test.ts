import fc from "fast-check";
import { expect, test } from "vitest";
import { compareWords, diffWords } from "../../src/entries/revisions/word-diff.js";

const without = (pieces, change) =>
  pieces.flatMap((each) => (each.change === change ? [] : each.text)).join("");

test("a diff holds both texts whole", async () => {
  const text = fc
    .array(fc.constantFrom("a", "be", " ", "\n", "é", "朝", "😀", "<", "."))
    .map((all) => all.join(""));
  const property = fc.asyncProperty(text, text, async (old, next) => {
    const pieces = await diffWords(old, next);
    expect([without(pieces, "added"), without(pieces, "removed")]).toEqual([old, next]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("one changed word is found in a text of 5 MB, and two unlike texts are shown whole", async () => {
  const half = "word ".repeat(500_000);
  const pieces = await diffWords(`${half}tulip ${half}`, `${half}turnip ${half}`);
  expect(pieces.filter(({ change }) => change !== "same").map(({ text }) => text)).toEqual([
    "tulip",
    "turnip",
  ]);
  expect(without(pieces, "added").length).toBeLessThan(2000);

  const unlike = await diffWords("a ".repeat(200_000) + "a", "b ".repeat(200_000) + "b");
  expect(unlike.map(({ change }) => change)).toEqual(["removed", "added"]);
});

test("rich text is compared as it reads, unless only its markup changed", async () => {
  const rich = (text) => ({ title: "", summary: "", format: "rich", text });
  const added = async (old, next) =>
    without((await compareWords(rich(old), rich(next)))[0].pieces, "removed");
  expect(await added("", '<h2>A &amp; B</h2>\n<ul><li><a href="/c">C</a></li></ul>')).toBe(
    "A & B\n\n• C (/c)",
  );
  expect(await added("<p>A</p>", "<p><em>A</em></p>")).toBe("<p><em>A</em></p>");
});
