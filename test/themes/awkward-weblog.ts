import sharp from "sharp";
import { importComments } from "../../src/comments/transfer.js";
import { operator } from "../../src/platform/actor.js";
import { chooseTheme } from "../../src/themes/custom/choose-theme.js";
import { storeUpload } from "../../src/uploads/store-upload.js";

export const stockThemes =
  "airwave basic folio gallery gazette harbour index kiosk manual meadow terminal thread".split(" ");

export const LONG_TITLE = `A <title> that goes on & on, ${"Donaudampfschifffahrt".repeat(3)} and all`;

export const switchTheme = ({ site, weblog }, theme) => chooseTheme(site.parts, operator, weblog, theme);

export async function uploadPicture({ site, weblog }, name) {
  const create = { width: 1400, height: 700, channels: 3, background: "#9cc" };
  await storeUpload(site.parts, operator, weblog, {
    name,
    content: await sharp({ create }).png().toBuffer(),
  });
  return site.parts.urls.upload(weblog, name);
}

/** A weblog whose entries hold all that tends to break a layout. */
export async function awkwardWeblog(site) {
  const ada = await site.blogger("ada", { title: "Ada's Garden", description: "Notes from a small plot" });
  const picture = await uploadPicture(ada, "pond.png");
  const img = (attributes = "") => `<img src="${picture}" alt="A pond" ${attributes}>`;
  const words = "Tulips stand in a row by the south wall, where the bricks hold the warmth. ".repeat(3);
  const text = `${words} A [link](/page/ada), \`code\` and a note.[^1] https://example.org/${"x".repeat(90)}

## Pictures

<div class="wp-caption aligncenter" style="width: 1400px">${img('width="1400"')}<p class="wp-caption-text">Wide</p></div>
<p>${img('class="alignleft" width="200"')}${words}${img('class="alignright" width="200"')}${words}</p>
<div class="gallery">${`<figure>${img()}<figcaption>One of three</figcaption></figure>`.repeat(3)}</div>

> A quotation.

\`\`\`js
const answer = await compute("a string", 42, ${"argument, ".repeat(12)}); // a comment
\`\`\`

|${" Heading |".repeat(5)}
|${" --- |".repeat(5)}
|${" Something |".repeat(5)}

[^1]: The note.`;
  await ada.publish({ title: "About", kind: "page", text: "Who I am" });
  await ada.publish({ title: "Compost", text: "Again", publishedAt: "2030-04-01T10:00" });
  await ada.publish({
    title: "شجرة",
    text: "أزهرت الشجرة",
    rightToLeft: true,
    publishedAt: "2030-04-02T10:00",
  });
  const enclosure = { url: "/resources/ada/talk.mp3", type: "audio/mpeg", length: 1000 };
  const entry = await ada.publish({
    title: LONG_TITLE,
    format: "markdown",
    text,
    tags: ["tulips"],
    enclosure,
  });
  const comment = { kind: "comment", status: "approved", email: "", url: "", isHtml: false };
  await importComments(site.parts, ada.weblog, entry, [
    { ...comment, key: "1", name: "Bo", content: "Lovely colours", postedAt: site.clock.now() },
  ]);
  return { ada, entry };
}
