import { expect } from "vitest";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { listUploads } from "../../src/uploads/upload.js";
import { test } from "../support/site.js";
import { designer } from "../themes/support.js";
import { picture, sendFiles } from "./files.js";

test("deleting a file names all that uses it, and asks once", async ({ site }) => {
  const ada = await designer(site);
  const png = await picture(4, 4).png().toBuffer();
  const pictures = ["logo", "back ground", "named", "joined", "cover", "shown", "tiny", "spare"];
  await sendFiles(ada, {
    ...Object.fromEntries(pictures.map((name) => [`${name}.png`, png])),
    "talk.mp3": "ID3",
  });
  const css = "body { background: url(/resources/ada/Back%20ground.png?w=640) }";
  await changeAppearance(site.parts, await ada.actor(), ada.weblog, { logo: "logo.png", css });
  await ada.configure({ "podcast.image": "cover.png" });
  await ada.write("_side", `{{ showResourceImage('named.png') }}\n<img src="{{ uploadPath }}/joined.png">`);
  await ada.write(
    "_other",
    `{# "spare.png" #}<img src="/resources/bob/spare.png"><img src="/resources/ada/spare.png.bak">
     <img src="https://example.org/spare.png">{{ showThemeImage("basic", "spare.png") }}`,
  );
  await ada.publish({ title: "Tulips", text: '<img src="/resources/ada/shown.png">' });
  await ada.saveDraft({
    title: "Talk",
    enclosure: { url: `${site.url}resources/ada/talk.mp3`, type: "audio/mpeg", length: 3 },
  });

  const ids = Object.fromEntries(
    (await listUploads(site.parts, ada.weblog)).map(({ name, id }) => [name, id]),
  );
  for (const [name, words] of [
    ["logo.png", "is the weblog’s logo"],
    ["back ground.png", "extra CSS"],
    ["named.png", "_side, line 1"],
    ["joined.png", "_side, line 2"],
    ["cover.png", "podcast’s cover"],
    ["shown.png", "the entry “Tulips”"],
    ["talk.mp3", "MediaCast of “Talk”"],
  ]) {
    const page = await ada.open(ada.editor(`files/${ids[name]}`));
    expect(page.html).not.toContain("data-confirm");
    expect((await ada.submit(page, "Delete")).texts(".consequences")[0], name).toContain(words);
  }
  const spare = await ada.open(ada.editor(`files/${ids["spare.png"]}`));
  expect(spare.html).toContain("data-confirm");
  expect((await ada.submit(spare, "Delete")).text).toContain("The file is deleted");

  const bob = await site.member("bob", ada.weblog, "author");
  const question = await bob.submit(bob.editor("files"), "Delete Selected", {
    ids: [ids["logo.png"], ids["tiny.png"]],
  });
  expect(question.html).not.toContain(`href="${ada.editor("theme")}`);
  await site.get("/resources/ada/tiny.png").expect(200);
  expect((await bob.submit(question, "Go Ahead Anyway")).text).toContain("2 files are deleted");
});
