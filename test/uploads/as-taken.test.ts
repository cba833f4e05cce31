import sharp from "sharp";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { changeAppearance } from "../../src/themes/appearance/appearance.js";
import { withProfile } from "../../src/uploads/pictures/add-parts.js";
import { test } from "../support/site.js";
import { switchTheme } from "../themes/awkward-weblog.js";
import { filesOnDisk, picture, sendFiles, sendForJson } from "./files.js";
import { heicPhoto } from "./located.js";

const served = async (site, path) => (await site.visitor.open(`/resources/ada/${path}`)).bytes;

const noise = (width = 120, height = 80) =>
  sharp({
    create: { width, height, channels: 3, background: "#888", noise: { type: "gaussian", sigma: 40 } },
  });

const CAMERA = { IFD0: { Make: "Secretcam" } };

/** The least that a colour profile can be: grey, with a gamma of 1.8. */
function greyProfile() {
  const bytes = Buffer.alloc(160);
  bytes.writeUInt32BE(bytes.length);
  bytes.write("\x02\0\0\0mntrGRAYXYZ ", 8, "latin1");
  bytes.write("acsp", 36);
  bytes.write("\0\0\0\x01kTRC\0\0\0\x90\0\0\0\x0ecurv\0\0\0\0\0\0\0\x01\x01\xcd", 128, "latin1");
  return bytes;
}

const withCameraData = (each, orientation = 1) =>
  each.withExif(CAMERA).withMetadata({ orientation }).toBuffer();

const framesOf = () => Promise.all(["red", "blue"].map((colour) => picture(40, 20, colour).png().toBuffer()));

test("removing camera data changes no pixel and adds no byte", async ({ site }) => {
  const ada = await site.blogger("ada");
  const moving = sharp(await framesOf(), { join: { animated: true } });
  const grey = await noise().toColourspace("grey16").png().toBuffer();
  const pictures = {
    "small.webp": await withCameraData(noise().webp({ quality: 30 })),
    "palette.png": await withCameraData(noise().png({ palette: true, colours: 8 })),
    "deep.png": await withCameraData(noise().toColourspace("rgb16").png()),
    "turned.png": await withCameraData(noise().png({ palette: true }), 8),
    "full.jpg": await withCameraData(noise().jpeg({ chromaSubsampling: "4:4:4" })),
    "turned.jpg": await withCameraData(noise().jpeg({ quality: 50 }), 6),
    "grey.jpg": withProfile(
      await sharp(grey).toColourspace("b-w").withExif(CAMERA).jpeg().toBuffer(),
      greyProfile(),
    ),
    "turned.avif": await withCameraData(noise().avif({ effort: 0 }), 6),
    "moving.webp": await withCameraData(moving.webp(), 6),
  };
  expect((await sendForJson(ada, pictures)).json).not.toHaveProperty("error");
  async function looks(bytes) {
    const { autoOrient, depth, space, chromaSubsampling, isPalette, icc, pages } =
      await sharp(bytes).metadata();
    const pixels = await sharp(bytes, { animated: true }).raw().toBuffer();
    return [autoOrient, depth, space, chromaSubsampling, isPalette, icc, pages, pixels.toString("base64")];
  }
  for (const [name, bytes] of Object.entries(pictures)) {
    const stored = await served(site, name);
    expect([bytes.includes("Secretcam"), stored.includes("Secretcam")], name).toEqual([true, false]);
    expect(stored.length, name).toBeLessThanOrEqual(bytes.length);
    expect(await looks(stored), name).toEqual(await looks(bytes));
  }

  // These two have to be written again.
  const webp = await withCameraData(noise().webp({ quality: 40 }), 6);
  const tiff = await sharp(grey).toColourspace("grey16").tiff({ compression: "none" }).toBuffer();
  await sendFiles(ada, { "turned.webp": webp, "scan.tif": tiff });
  const turned = await served(site, "turned.webp");
  expect(await sharp(turned).metadata()).toMatchObject({ width: 80, height: 120 });
  expect(turned.length).toBeLessThan(webp.length * 1.15);
  expect(await looks(await served(site, "scan.tif"))).toEqual(await looks(tiff));
});

test("a HEIC photo becomes a JPEG with its colours and without its location", async ({ site }) => {
  const ada = await site.blogger("ada");
  const { json } = await sendForJson(ada, {
    "IMG_1.HEIC": heicPhoto,
    "cut.heic": heicPhoto.subarray(0, 1100),
  });
  expect(json).toEqual({
    files: [
      { name: "IMG_1.jpg", url: "/resources/ada/IMG_1.jpg", type: "image/jpeg", width: 128, height: 64 },
    ],
    error: expect.stringMatching(/“cut.heic”.*Save it as a JPEG/),
  });
  const stored = sharp(await served(site, "IMG_1.jpg"));
  const { exif, icc } = await stored.metadata();
  expect([exif, icc]).toEqual([undefined, (await sharp(heicPhoto).metadata()).icc]);
  const pixel = await stored.extract({ left: 20, top: 20, width: 1, height: 1 }).raw().toBuffer();
  expect([...pixel]).toEqual([0xcc, 0x22, 0x22].map((value) => expect.closeTo(value, -1)));
});

test("files that people really upload are taken by the default list", async ({ site }) => {
  const ada = await site.blogger("ada");
  const types = {
    srt: "application/x-subrip",
    vtt: "text/vtt",
    gpx: "application/gpx+xml",
    ics: "text/calendar",
    m4b: "audio/x-m4b",
  };
  const files = Object.fromEntries(Object.keys(types).map((extension) => [`a.${extension}`, extension]));
  const { json } = await sendForJson(ada, { ...files, "saved.jfif": await picture(9, 9).jpeg().toBuffer() });
  expect(json.files.map(({ type }) => type)).toEqual([...Object.values(types), "image/jpeg"]);
  const track = '<gpx><trk><trkseg><trkpt lat="51.5" lon="-0.12"/></trkseg></trk></gpx>';
  expect((await sendForJson(ada, { "walk.gpx": track })).json.warning).toContain("says where it was made");
});

test("a drawing or a pasted picture at the top of an entry hides neither its words nor its photo", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const lines = '<path d="M1 1L2 2L3 3"/>'.repeat(900);
  for (const opening of [
    `<svg viewBox="0 0 9 9"><svg></svg>${lines}</svg>`,
    `<svg viewBox="0 0 9 9"><style>path{fill:red}</style>${lines}</svg>`,
    `<img alt="Pasted" src="data:image/png;base64,${"A".repeat(200_000)}">`,
  ]) {
    const text = `${opening}<p>The words.</p><img src="https://a.example/photo.jpg">`;
    const { url } = await ada.publish({ title: "Chart", text });
    const metas = (await site.visitor.open(url)).all("meta");
    expect(Object.fromEntries(metas.map(({ attribs }) => [attribs.property, attribs.content]))).toMatchObject(
      {
        "og:description": "The words.",
        "og:image": "https://a.example/photo.jpg",
      },
    );
  }
});

test("a page's first real picture is loaded at once, and a copy of it is the link preview", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  await sendFiles(ada, {
    "badge.svg": '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" width="90" height="20px"/>',
    "icon.png": await picture(32, 32).png().toBuffer(),
    "photo.png": await picture(2400, 1200).png().toBuffer(),
  });
  await site.runTask("uploads-resize");
  const copies = filesOnDisk(site, "resized");
  await changeAppearance(site.parts, operator, ada.weblog, { logo: "icon.png" });
  const text = ["badge.svg", "icon.png", "photo.png", "photo.png?w=640"]
    .map((name) => `<img src="/resources/ada/${name}">`)
    .join("");
  await ada.publish({ title: "Older", text });
  const { url } = await ada.publish({
    title: "Newer",
    text: `<img src="https://img.shields.io/npm/v/a">${text}`,
  });
  const picturesAt = async (path) =>
    (await site.visitor.open(path))
      .all("img")
      .filter(({ attribs }) => attribs.src.startsWith("/resources"))
      .map(
        ({ attribs: { width, height, loading } }) => `${width}×${height}${loading === "lazy" ? " lazy" : ""}`,
      );
  const first = ["32×32", "90×20", "32×32", "2400×1200", "640×320 lazy"];
  expect(await picturesAt(url)).toEqual(first);
  expect(await picturesAt("/page/ada")).toEqual([
    ...first,
    "90×20 lazy",
    "32×32 lazy",
    "2400×1200 lazy",
    "640×320 lazy",
  ]);

  const page = await site.visitor.open(url);
  const { content } = page.all("meta").find(({ attribs }) => attribs.property === "og:image").attribs;
  const preview = await site.visitor.open(content);
  expect(preview.headers.get("content-type")).toBe("image/jpeg");
  expect(await sharp(preview.bytes).metadata()).toMatchObject({ format: "jpeg", width: 1200, height: 600 });
  for (const candidate of page
    .all("img")
    .find(({ attribs }) => attribs.srcset)
    .attribs.srcset.split(", "))
    await site.get(candidate.split(" ")[0]).expect(200);
  expect(filesOnDisk(site, "resized")).toEqual(copies);

  const badgeOnly = await ada.publish({ title: "Badge", text: '<img src="/resources/ada/badge.svg">' });
  expect((await site.visitor.open(badgeOnly.url)).html).not.toContain("og:image");
  await ada.save({ id: badgeOnly.id, status: "draft" });
  await switchTheme(ada, "gallery");
  expect(await picturesAt("/page/ada")).toEqual(["32×32", "2400×1200", "2400×1200 lazy"]);
});
