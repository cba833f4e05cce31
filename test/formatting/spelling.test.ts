import { expect } from "vitest";
import { test } from "../support/site.js";

async function spelling(blogger, action, body) {
  const { token } = await blogger.open("/editor/words");
  return blogger.request(blogger.editor(`spelling/${action}`), {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json", "X-Form-Token": token },
    body: JSON.stringify(body),
  });
}

const unknownWords = async (blogger, body) => (await spelling(blogger, "check", body)).json.words;

test("Spell Check reads only prose, suggests, and learns one person's words", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.member("bo", ada.weblog, "limited");
  const text = `<p class="wrng">I don’t recieve Zorblat’s <b>tu</b>lips, recieve mp3 東京 <code>xyzzq</code>
    https://wrng.example/qqz qqz@wrng.example qqz.png</p><pre>qqz</pre><script>qqz</script>`;
  expect(await unknownWords(ada, { text, format: "html" })).toEqual(["recieve", "Zorblat’s"]);
  const markdown = "A [lnk](/qqz) `qqz`\n\n```js\nqqz\n```";
  expect(await unknownWords(ada, { text: markdown, format: "markdown" })).toEqual(["lnk"]);
  const everywhere = { title: "Tulps <and> rosses", summary: "Smmary", text: "_wrold_", format: "markdown" };
  const withoutScript = await ada.submit(ada.editor("entries/new"), "Spell Check", everywhere);
  expect(withoutScript.text).toContain("Not in the dictionary: Tulps, rosses, Smmary, wrold");
  expect((await spelling(ada, "suggest", { word: "recieve" })).json.suggestions).toContain("receive");
  expect((await spelling(ada, "suggest", { word: "teh" })).json.suggestions[0]).toBe("the");

  await spelling(ada, "learn", { word: "Zorblat" });
  expect((await spelling(ada, "learn", { word: "two words" })).status).toBe(422);
  expect(await unknownWords(ada, { text })).toEqual(["recieve"]);
  expect(await unknownWords(bo, { text })).toEqual(["recieve", "Zorblat’s"]);
  expect((await ada.submit("/editor/words", "Remove")).text).toContain("added no words");
  expect(await unknownWords(ada, { text })).toEqual(["recieve", "Zorblat’s"]);
});

test("Spell Check follows the weblog's language", async ({ site }) => {
  const ada = await site.blogger("ada");
  for (const [locale, text, slip, meant] of [
    ["en-US", "A well-known, well-writen mp3-player", "writen", "written"],
    ["es-MX", "Las canciones y la cancíon", "cancíon", "canción"],
    ["fr-CA", "Ce week-end, l’école a-t-elle un cœur sans ortographe ?", "ortographe", "orthographe"],
    ["ru", "Кто-нибудь видел за\u0301мок с книгами? Превет, Platen!", "Превет", "Привет"],
    ["ko", "학교에서 Platen으로 3개를 먹었습니다. 안녕하세욤", "안녕하세욤", "안녕하세요"],
  ]) {
    await ada.configure({ locale });
    expect(await unknownWords(ada, { text })).toEqual([slip]);
    expect((await spelling(ada, "suggest", { word: slip })).json.suggestions).toContain(meant);
  }
  await ada.configure({ locale: "fi" });
  expect((await spelling(ada, "check", { text: "Hei" })).json).toEqual({ available: false, words: [] });
});
