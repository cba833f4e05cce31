import { expect } from "vitest";
import { toHtml } from "../../src/formatting/to-html.js";
import { test } from "../support/browser.js";
import { openEditor } from "../support/writing.js";

const soon = (read) => expect.poll(read, { timeout: 5000, interval: 20 });

const sentBy = (page) =>
  page.locator("#entry").evaluate((form) => {
    const data = new FormData(form);
    return { ...Object.fromEntries(data), plugins: data.getAll("plugins") };
  });

/** What the server makes of the form for readers, without the white space that they cannot see. */
async function lookOf(page) {
  const html = await toHtml(await sentBy(page), { locale: "en", acronyms: "", bookmarks: [] });
  // Markdown gives each heading an id, which nobody sees.
  const tidy = (text) =>
    text
      .replace(/<h2 id="[^"]*"/g, "<h2")
      .replace(/\s*(<\/?(p|br|hr|h2|ul|li|div|blockquote)\b[^>]*>)\s*/g, "$1");
  return { text: tidy(html.textHtml), summary: tidy(html.summaryHtml) };
}

/** Whether the editor agreed. */
const switchTo = (page, format) =>
  page.evaluate(async (format) => {
    const choice = document.querySelector("#format");
    choice.value = format;
    choice.dispatchEvent(new Event("change", { bubbles: true }));
    const isOpen = () => document.querySelector(".surface").dataset.format === format;
    while (choice.value === format && !isOpen()) await new Promise((resolve) => setTimeout(resolve, 5));
    return isOpen();
  }, format);

const paste = (editor, type, content) =>
  editor.content.evaluate(
    (target, [type, content]) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData(type, content);
      target.dispatchEvent(new ClipboardEvent("paste", { bubbles: true, cancelable: true, clipboardData }));
    },
    [type, content],
  );

/** After an edit, the text is as the editor writes it, and no earlier one comes back. */
async function touch({ page, content }) {
  await content.press("x");
  await page.keyboard.press("Backspace");
}

/** Empties the form, and types into the editor for `format`. */
async function write(editor, format, text, { plugins = [], summary = "" } = {}) {
  const { page, content } = editor;
  await content.press("Control+a");
  await page.keyboard.press("Delete");
  await page.locator("#entry").evaluate((form, plugins) => {
    for (const box of form.elements.plugins) if (box.checked !== plugins.includes(box.value)) box.click();
    form.elements.summary.value = "";
  }, plugins);
  await switchTo(page, format);
  if (summary) await page.locator("#summary").fill(summary);
  await paste(editor, "text/plain", text);
}

async function newEntry(site, openBrowser) {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  await page.route(/^https:/, (route) => route.fulfill({ body: "" }));
  return { ada, page, editor: await openEditor(page, ada.editor("entries/new")) };
}

test("a block in the HTML editor, or a switch of editor, keeps the look", async ({ site, openBrowser }) => {
  const { ada, page, editor } = await newEntry(site, openBrowser);
  const three = "<p>One</p><p>Two</p><p>Three</p>";
  for (const [tool, block] of [
    ["Heading", "<h2></h2>"],
    ["Divider", "<hr />"],
  ]) {
    await write(editor, "html", "One\n\nTwo\n\nThree", { summary: "A<br>B\n\nC" });
    await editor.press(tool);
    expect.soft(await lookOf(page)).toEqual({ text: three + block, summary: "<p>A<br />B</p><p>C</p>" });
  }
  await write(editor, "markdown", "One\n");
  await editor.press("Divider");
  expect.soft((await lookOf(page)).text).toBe("<p>One</p><hr />");

  const poem = "Roses *are* red,\n1. violets blue\n\n<!--more-->\n\nSugar\nis sweet :-)";
  const textile = 'h2. Hi\n\n*a* "b":/b -- c\nd\n\n<!--more-->\n\n* one\n* two';
  for (const [text, plugins, [format, ...route]] of [
    [poem, ["lineBreaks", "emoticons"], ["html", "markdown", "rich", "html"]],
    [poem, ["lineBreaks"], ["markdown", "html", "rich", "markdown"]],
    [textile, ["textile"], ["html", "markdown", "html"]],
    [textile, ["textile", "lineBreaks"], ["html", "rich", "html"]],
    ['h2. "A" -- b_c_ @d@ (c)\n\n<!--more-->\n\n## E', ["textile"], ["markdown", "html", "rich"]],
  ]) {
    await write(editor, format, text, { plugins, summary: text.split("\n\n<!--")[0] });
    const look = await lookOf(page);
    for (const to of route) {
      expect.soft(await switchTo(page, to), `${text} to ${to}`).toBe(true);
      await touch(editor);
      expect.soft(await lookOf(page), `${text} to ${to}`).toEqual(look);
    }
  }

  await write(editor, "html", "<div><pre>a\n\n*b*</pre></div>");
  const look = await lookOf(page);
  expect.soft([await switchTo(page, "markdown"), await lookOf(page)]).toEqual([true, look]);
  await write(editor, "html", "<div><!-- a\n\nb --></div>");
  expect.soft(await switchTo(page, "markdown")).toBe(false);
  expect.soft(await page.locator("#editor-note").textContent()).toContain("would look different");

  const stored = "<h2>Old</h2>\nrun\n\ntogether *as* ever";
  const old = await ada.publish({ title: "Old", format: "html", text: stored });
  const opened = await openEditor(page, old.editUrl);
  expect.soft(await page.locator("#editor-note").textContent()).toContain("blank lines");
  await opened.content.press("Control+End");
  await page.keyboard.type("!");
  expect(await opened.source()).toBe(`${stored}!`);

  const rich = { title: "Rich", format: "rich", plugins: ["textile"], text: '<p class="a">*b*</p>' };
  await openEditor(page, (await ada.publish(rich)).editUrl);
  expect((await lookOf(page)).text).toBe(rich.text);
});

test("the rich editor keeps players and Read More, and Spell Check marks every field", async ({
  site,
  openBrowser,
}) => {
  const { page, editor } = await newEntry(site, openBrowser);
  const { keyboard } = page;
  await keyboard.type("Film\nSee<!--more-->");
  await paste(
    editor,
    "text/html",
    `<p><video src="/a.mp4" autoplay onplay="x()"></video></p><p><abbr title="Kew">K</abbr><svg></svg><canvas></canvas></p>
     <figure><audio controls><source src="/b.mp3"></audio><figcaption>Song</figcaption></figure>
     <details><summary>Why</summary>So</details><video src="blob:a"></video><p>End </p>`,
  );
  expect.soft(await page.locator("#editor-note").textContent()).toMatch(/left out.*<canvas>, <video>/);
  await paste(editor, "text/plain", '<iframe src="https://films.example/1" allow="camera"></iframe>');
  await keyboard.press("Enter");
  await paste(editor, "text/plain", '<iframe src="https://films.example/2"></iframe>');
  await editor.press("Read More");
  const look = await lookOf(page);
  expect.soft(look.summary).toBe("<p>See</p>");
  expect
    .soft(look.text)
    .toMatch(
      new RegExp(
        '^<p>See</p><p><video src="/a.mp4" controls></video></p><p><abbr title="Kew">K</abbr><svg></svg></p>' +
          '<figure><audio controls><source src="/b.mp3"></source></audio><figcaption>Song</figcaption></figure>\\s*' +
          '<details><summary>Why</summary>So</details><p>End ?<iframe src="https://films.example/1" sandbox',
      ),
    );
  await editor.post();
  expect.soft(await editor.content.locator("video, audio, iframe, .read-more-mark").count()).toBe(6);
  for (const format of ["markdown", "rich"]) {
    expect(await switchTo(page, format)).toBe(true);
    await touch(editor);
    expect.soft(await lookOf(page)).toEqual(look);
  }

  await write(editor, "markdown", "A _wrold_ of sl**i**ps and mis**t**eaks", {
    summary: "The wrold, smmary",
  });
  await page.getByLabel("Title").fill("Tulps");
  await editor.press("Spell Check");
  const listed = () => page.locator(".spelling-words button").allTextContents();
  await expect
    .poll(listed, { timeout: 20_000, interval: 20 })
    .toEqual(["Tulps", "wrold", "smmary", "misteaks"]);
  expect(await page.locator(".mistake").allTextContents()).toEqual(["Tulps", "wrold", "wrold", "smmary"]);
  await editor.press("wrold");
  await editor.press("world");
  await page.getByLabel("Title").click({ position: { x: 30, y: 20 } });
  await editor.press("Tulips");
  await soon(listed).toEqual(["smmary", "misteaks"]);
  expect(await sentBy(page)).toMatchObject({
    title: "Tulips",
    summary: "The world, smmary",
    text: expect.stringContaining("_world_"),
  });
});
