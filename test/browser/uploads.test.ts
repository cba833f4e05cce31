import { expect } from "vitest";
import { MB } from "../../src/platform/validation.js";
import { test } from "../support/browser.js";
import { picture } from "../uploads/files.js";
import { phoneVideo } from "../uploads/located.js";

test("files are chosen and dropped, each with its outcome, and a link is copied", async ({
  site,
  openBrowser,
}) => {
  await site.configure({ "uploads.maxFileMb": 1 });
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.goto(ada.editor("files"));
  const file = (name, buffer) => ({ name, buffer, mimeType: "application/octet-stream" });
  await page
    .getByLabel("Choose files")
    .setInputFiles([
      file("海 at dawn.jpg", await picture(900, 600).jpeg().toBuffer()),
      file("long.mp3", Buffer.alloc(MB + 1)),
      file("setup.exe", Buffer.from("MZ")),
    ]);
  const thumbnail = page.locator(".files img");
  await thumbnail.scrollIntoViewIfNeeded();
  expect(await thumbnail.evaluate((img) => img.decode().then(() => img.naturalWidth))).toBe(320);
  expect(await page.locator(".upload-progress li > :last-child").allTextContents()).toEqual([
    "Uploaded",
    "That is larger than the limit of 1 MB.",
    expect.stringContaining("does not allow .exe"),
  ]);

  await page.getByText("Copy link").click();
  await page.getByText("Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    new URL("/resources/ada/海 at dawn.jpg", site.url).href,
  );

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["words"], "notes.txt"));
    return transfer;
  });
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  await page.getByLabel("Select notes.txt").check();
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Delete Selected" }).click();
  await page.getByText("The file is deleted.").waitFor();
  expect(await page.locator(".files strong").allTextContents()).toEqual(["海 at dawn.jpg"]);

  // Playwright would say no to a dialog, so only the page can have asked.
  await ada.publish({ title: "Dawn", text: '<img src="/resources/ada/海 at dawn.jpg">' });
  await page.reload();
  await page.getByLabel("Select all").check();
  await page.getByRole("button", { name: "Delete Selected" }).click();
  await page.getByText("the entry “Dawn”").waitFor();
  await page.getByRole("button", { name: "Go Ahead Anyway" }).click();
  await page.getByText("No files yet.").waitFor();
});

test("a video that keeps its location is pointed out, among the files and in the editor", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  await page.goto(ada.editor("files"));
  await page
    .getByLabel("Choose files")
    .setInputFiles({ name: "a.mp4", buffer: phoneVideo, mimeType: "video/mp4" });
  await page.locator(".files li").waitFor();
  expect(await page.locator(".upload-progress").textContent()).toMatch(/Uploaded.*says where it was made/);

  await page.goto(ada.editor("entries/new"));
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "b.mp4", { type: "video/mp4" }));
      return transfer;
    },
    [...phoneVideo],
  );
  const text = page.locator(".ProseMirror");
  const { x, y } = await text.boundingBox();
  await text.dispatchEvent("drop", { dataTransfer, clientX: x + 20, clientY: y + 20 });
  await text.getByText("b.mp4").waitFor();
  expect(await page.locator("#editor-note").textContent()).toContain("“b.mp4” says where it was made");
});
