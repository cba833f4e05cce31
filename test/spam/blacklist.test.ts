import fc from "fast-check";
import { expect, test } from "vitest";
import { Blacklist } from "../../src/spam/blacklist.js";
import { fold } from "../../src/spam/words.js";

const matches = (list, text) => new Blacklist(list).match(fold(text)) !== undefined;

test.each([
  ["cialis", "Buy CIALIS!", true],
  ["cialis", "a specialist", false],
  ["ass", "a class assignment", false],
  ["cheap pills", "Cheap \n pills", true],
  ["cheap pills", "cheap pillsbury", false],
  ["spam.example", "http://www.spam.example/x", true],
  ["spam.example", "http://nospam.example/", false],
  ["spam.example", "No spam. Example follows", false],
  ["-casino", "best-casino.example", true],
  ["c++", "I like C++.", true],
  ["казино", "Лучшее КАЗИНО", true],
  ["казино", "казиноман", false],
  ["straße", "STRASSE", true],
  ["οδός", "ΟΔΌΣ", true],
  ["istanbul", "İSTANBUL", true],
  ["café", "CAFE\u0301", true],
  ["caf", "café", false],
  ["कम", "कमी", false],
  ["カジノ", "人気のｶｼﾞﾉです", true],
  ["赌场", "欢迎来到赌场玩", true],
  ["viagra", "买ＶＩＡＧＲＡ吧", true],
  ["viagra", "via\u200bgra", true],
  ["\ufeff poker \r\n\r\n# a note\rbingo", "poker", true],
  ["# a note", "# a note", false],
  ["(V[I1]AGRA\\d+)", "xxv1agra77", true],
  ["(\\bPoker\\S*\\W)", "POKERS!", true],
  ["(\\bPoker\\b)", "pokerface", false],
  ["(КАЗИН[А-Я]+)", "казино", true],
  ["(Straß+en)", "STRASSSSEN", true],
  ["(?i)\\QA.B\\E\\x43\\p{Lu}", "a.bcd", true],
  ["(?P<Name>[^A-Z]x)", "ax", false],
])("the list %j against %j: %s", (list, text, expected) => {
  expect(new Blacklist(list).problem).toBeUndefined();
  expect(matches(list, text)).toBe(expected);
});

test("phrases are found exactly where a plain search of the words finds them", () => {
  const words = (maxLength) =>
    fc.array(fc.stringMatching(/^[abж]{1,3}$/), { minLength: 1, maxLength }).map((each) => each.join(" "));
  const agrees = (lines, text) =>
    matches(lines.join("\n"), text.toUpperCase()) === lines.some((line) => ` ${text} `.includes(` ${line} `));
  fc.assert(fc.property(fc.array(words(3)), words(20), agrees), { seed: 6, numRuns: 300 });
});

test("a list of 60,000 lines names the one that matched, and no expression backtracks", () => {
  const lines = Array.from({ length: 60_000 }, (_, index) => `www.spam${index}.example`);
  const list = new Blacklist([...lines, "((a+)+$)"].join("\n"));
  expect(list.match("see www.spam59999.example")).toBe("www.spam59999.example");
  expect(list.match(`see www.spam60000.example ${"a".repeat(60_000)}!`)).toBeUndefined();
});
