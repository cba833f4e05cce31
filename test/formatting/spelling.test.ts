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
  expect((await spelling(ada, "suggest", { word: "recieve" })).json.suggestions).toContain("receive");
  expect((await spelling(ada, "suggest", { word: "teh" })).json.suggestions[0]).toBe("the");

  await spelling(ada, "learn", { word: "Zorblat" });
  expect((await spelling(ada, "learn", { word: "two words" })).status).toBe(422);
  expect(await unknownWords(ada, { text })).toEqual(["recieve"]);
  expect(await unknownWords(bo, { text })).toEqual(["recieve", "Zorblat’s"]);
  expect((await ada.submit("/editor/words", "Remove")).text).toContain("added no words");
  expect(await unknownWords(ada, { text })).toEqual(["recieve", "Zorblat’s"]);

  await ada.configure({ locale: "es-MX" });
  expect(await unknownWords(ada, { text: "Las canciones y la cansion" })).toEqual(["cansion"]);
  await ada.configure({ locale: "fi" });
  expect((await spelling(ada, "check", { text })).json).toEqual({ available: false, words: [] });
});
