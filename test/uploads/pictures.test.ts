import sharp from "sharp";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { test } from "../support/site.js";
import { filesOnDisk, picture, sendFiles, sendForJson } from "./files.js";

const sidewaysPhoto = (format) =>
  picture(400, 200)
    .withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } })
    .withMetadata({ orientation: 6 })
    .toFormat(format)
    .toBuffer();

test("photos show upright and lose their location; other pictures keep their bytes", async ({ site }) => {
  const ada = await site.blogger("ada");
  const served = async (name) => (await site.visitor.open(`/resources/ada/${name}`)).bytes;
  for (const format of ["jpeg", "png", "webp"]) {
    const photo = await sidewaysPhoto(format);
    expect((await sharp(photo).metadata()).exif).toBeDefined();
    const { files } = (await sendForJson(ada, { [`${format}.jpg`]: photo })).json;
    expect(files).toMatchObject([{ type: `image/${format}`, width: 200, height: 400 }]);
    const { autoOrient, exif } = await sharp(await served(`${format}.jpg`)).metadata();
    expect(autoOrient).toEqual({ width: 200, height: 400 });
    // Exif data of this length has one field, which says which way is up. Browsers ignore it in a WebP.
    expect(exif?.length).toBe({ jpeg: 32, png: 26 }[format]);
  }

  const drawing = await picture(50, 50).png({ compressionLevel: 1 }).toBuffer();
  await sendFiles(ada, { "drawing.png": drawing });
  expect(await served("drawing.png")).toEqual(drawing);
  const content = await sidewaysPhoto("jpeg");
  await storeUpload(site.parts, operator, ada.weblog, { name: "as it was.jpg", content }, { verbatim: true });
  expect(await served("as it was.jpg")).toEqual(content);
});

test("a photo whose location cannot be removed is refused, and a raw file is left whole", async ({
  site,
}) => {
  await site.configure({ "uploads.allowedExtensions": "" });
  const ada = await site.blogger("ada");
  const raw = await picture(20, 20).tiff().toBuffer();
  const { text } = await sendFiles(ada, {
    "cut.jpg": (await sidewaysPhoto("jpeg")).subarray(0, 200),
    "a.dng": raw,
  });
  expect(text).toContain("“cut.jpg” could not be read to remove its location");
  expect((await site.visitor.open("/resources/ada/a.dng")).bytes).toEqual(raw);
});

test("entries that link to a file before it arrives are brought up to date", async ({ site }) => {
  const ada = await site.blogger("ada");
  const enclosure = { url: "/resources/ada/late.mp3", type: "audio/mpeg", length: 0 };
  await ada.publish({ title: "Early", text: '<img src="/resources/ada/late.jpg">', enclosure });
  const item = async () => (await site.visitor.open("/json/ada")).json.items[0];
  expect((await item()).content_html).not.toContain("width");

  await sendFiles(ada, { "late.jpg": await picture(300, 100).jpeg().toBuffer(), "late.mp3": "12345" });
  await site.runTask("uploads-refresh");
  expect(await item()).toMatchObject({
    content_html: expect.stringContaining('width="300" height="100"'),
    attachments: [{ size_in_bytes: 5 }],
  });
});

test("a photo is served in a few sizes, never enlarged, and an animation stays whole", async ({ site }) => {
  const ada = await site.blogger("ada");
  const frames = await Promise.all(
    ["red", "blue"].map((colour) => picture(400, 100, colour).png().toBuffer()),
  );
  await sendFiles(ada, {
    "wide.jpg": await picture(1000, 500).jpeg().toBuffer(),
    "moving.gif": await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer(),
  });
  const facts = async (path) => sharp((await site.visitor.open(`/resources/ada/${path}`)).bytes).metadata();
  const asked = [320, 300, 161, 640, 999, 5000, "wide"];
  const sizes = await Promise.all(asked.map((w) => facts(`wide.jpg?w=${w}`)));
  expect(sizes.map(({ width }) => width)).toEqual([320, 320, 320, 640, 1000, 1000, 1000]);
  expect(filesOnDisk(site, "resized")).toHaveLength(2);
  expect(await facts("moving.gif?w=160")).toMatchObject({ width: 400, pages: 2 });

  await ada.submit(ada.editor("files"), "Delete Selected", {
    ids: await site.parts.db("uploads").pluck("id"),
  });
  await site.runTask("uploads-remove");
  expect(filesOnDisk(site, "resized")).toEqual([]);
});

test("an entry's own pictures get a size, smaller copies and lazy loading", async ({ site }) => {
  const ada = await site.blogger("ada");
  await sendFiles(ada, { "sea, at dawn.jpg": await picture(700, 350).jpeg().toBuffer() });
  const src = "/resources/ada/sea, at dawn.jpg";
  const { url } = await ada.publish({
    title: "Sea",
    text: `<img src="${src}" alt=' width="1" />'><img src="${src}" width="200" loading="eager">
      <img src="${src}" style="width: 50%"><img src="https://elsewhere.example${src}">`,
  });
  const page = await site.visitor.open(url);
  const [plain, sized, styled, foreign] = page
    .all("img", page.all(".entry-text")[0])
    .map((each) => each.attribs);
  expect(plain).toMatchObject({ alt: ' width="1" />', width: "700", height: "350", loading: "eager" });
  for (const [address, width] of plain.srcset.split(", ").map((each) => each.split(" "))) {
    const copy = await site.visitor.open(address);
    expect(`${(await sharp(copy.bytes).metadata()).width}w`).toBe(width);
    expect(copy.headers.get("cache-control")).toContain("immutable");
  }
  expect(plain.srcset.match(/\d+w\b/g)).toEqual(["160w", "320w", "640w", "700w"]);
  expect(sized).toMatchObject({ width: "200", height: "100", loading: "eager" });
  expect([styled.width, styled.height]).toEqual([undefined, undefined]);
  expect(styled).toMatchObject({ style: "aspect-ratio:auto 700/350;width:50%", loading: "lazy" });
  expect(Object.keys(foreign)).toEqual(["src"]);
});
