// Makes each stock theme's images/preview.webp from a screenshot of a sample weblog.
// Run `npm run build` first. CHROMIUM names the browser's program, if it is not Playwright's own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import sharp from "sharp";

/** @type {Record<string, string>} The sample weblog that suits each layout. */
const samples = {
  sidebar: "garden",
  timeline: "garden",
  column: "journeys",
  magazine: "journeys",
  photos: "light",
  podcast: "radio",
  notes: "notes",
};

const root = fileURLToPath(new URL("../..", import.meta.url));
const platen = join(root, "dist/cli/main.js");
const env = {
  PATH: process.env.PATH,
  PORT: "0",
  LOG_LEVEL: "error",
  DATA_DIR: mkdtempSync(join(tmpdir(), "platen-")),
};

const password = /Password: (\S+)/.exec(
  execFileSync(process.execPath, [platen, "demo"], { env }).toString(),
)?.[1];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const server = spawn(process.execPath, [platen, "serve"], { env, stdio: ["ignore", "pipe", "inherit"] });
try {
  const baseURL = /http:\S+/.exec(String(await once(server.stdout, "data")))?.[0];
  const page = await browser.newPage({ baseURL, viewport: { width: 1200, height: 825 } });
  await page.goto("/login");
  await page.fill("#username", "demo");
  await page.fill("#password", password ?? "");
  await page.press("#password", "Enter");
  await page.waitForURL(/\/editor/);

  for (const name of readdirSync(join(root, "themes")).filter((each) => !each.startsWith("_"))) {
    const folder = join(root, "themes", name);
    const { layout } = JSON.parse(readFileSync(join(folder, "theme.json"), "utf8"));
    await page.goto(`/editor/weblogs/${samples[layout]}/theme/${name}/frame`);
    await page.evaluate(async () => {
      for (const image of document.images) image.loading = "eager";
      await Promise.all([...document.images].map((image) => image.decode()));
    });
    mkdirSync(join(folder, "images"), { recursive: true });
    const picture = sharp(await page.screenshot())
      .resize(640)
      .webp({ quality: 76, effort: 6 });
    const { size } = await picture.toFile(join(folder, "images/preview.webp"));
    console.log(`${name}: ${size} bytes`);
  }
} finally {
  await browser.close();
  server.kill();
  await once(server, "close");
  rmSync(env.DATA_DIR, { recursive: true });
}
