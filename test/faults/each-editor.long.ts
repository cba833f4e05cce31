import sharp from "sharp";
import { expect } from "vitest";
import { test } from "../support/browser.js";
import { openEditor } from "../support/writing.js";

const newest = (site) => site.parts.db("entries").orderBy("id", "desc").first();
const soon = (read) => expect.poll(read, { timeout: 20_000 });

async function picture(name) {
  const png = await sharp({ create: { width: 40, height: 30, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  return { name, type: "image/png", base64: png.toString("base64") };
}

const fromWord = `<html><head><style>p.MsoNormal{margin:0}</style></head><body><!--StartFragment-->
<h1><span style='font-family:Calibri;color:#2F5496'>Plan<o:p></o:p></span></h1>
<p class=MsoNormal><b><span style='font-size:14pt'>Dig</span></b> first<o:p></o:p></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>
<p class=MsoListParagraph style='mso-list:l0 level1 lfo1'><![if !supportLists]><span style='mso-list:Ignore'>1.<span>&nbsp;</span></span><![endif]>Beds</p>
<p class=MsoListParagraph style='mso-list:l0 level2 lfo1'><![if !supportLists]><span style='mso-list:Ignore'>o<span>&nbsp;</span></span><![endif]>North</p>
<p class=MsoListParagraph style='mso-list:l0 level1 lfo1'><![if !supportLists]><span style='mso-list:Ignore'>2.<span>&nbsp;</span></span><![endif]>Paths</p>
<p class=MsoNormal><img src="file:///C:/Temp/clip_image001.png"></p><!--EndFragment--></body></html>`;

const fromDocs = (
  png,
) => `<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1"><p dir="ltr" style="line-height:1.38">
<span style="font-weight:700;color:#000">Sow</span><span style="font-weight:400"> </span><span style="font-style:italic">thinly</span><span> by </span><a
href="https://www.google.com/url?q=https://example.org/seeds&amp;sa=D"><span style="color:#15c;text-decoration:underline">hand</span></a></p><br>
<p><span><img src="data:image/png;base64,${png.base64}" width="624"></span></p></b>`;

test("a writer uses each editor, with pictures, pastes, tags, Spell Check and Preview", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  const { keyboard } = page;
  let editor = await openEditor(page, ada.editor("entries/new"));

  await keyboard.type("Tulips\n## Spring\nThey are **red** and ");
  await editor.press("Link");
  await keyboard.type("example.org/tulips\n");
  await editor.content.getByRole("link").waitFor();
  await keyboard.press("Enter");
  await editor.transfer("paste", { file: await picture("south wall.png") });
  await editor.content.locator("figcaption").click();
  await keyboard.type("By the wall\n");
  await editor.press("Table");
  await keyboard.type("Kind");
  await keyboard.press("Tab");
  await keyboard.type("Count");
  await editor.press("Add alt text");
  await keyboard.type("Red tulips\n");
  await editor.content.getByAltText("Red tulips").waitFor();
  await page.getByLabel("Tags", { exact: true }).pressSequentially("Spring Bulbs,wall");
  await editor.post();
  const rich = await newest(site);
  expect([rich.format, rich.tags]).toEqual(["rich", ["spring bulbs", "wall"]]);
  expect(rich.text.split("\n")).toEqual([
    "<h2>Spring</h2>",
    '<p>They are <strong>red</strong> and <a href="https://example.org/tulips">https://example.org/tulips</a></p>',
    expect.stringMatching(
      /^<figure><img src="\/resources\/ada\/south[^"]+" alt="Red tulips" width="40" height="30"><figcaption>By the wall</,
    ),
    expect.stringMatching(/^<table><tbody><tr><th>Kind<\/th><th>Count<\/th><\/tr>/),
  ]);
  expect(await page.locator(".surface").getAttribute("data-format")).toBe("rich");

  editor = await openEditor(page, ada.editor("entries/new"));
  await editor.content.click();
  await editor.transfer("paste", { html: fromWord });
  expect(await editor.source()).toBe(
    "<h2>Plan</h2>\n<p><strong>Dig</strong> first</p>\n<ol><li>Beds<ul><li>North</li></ul></li><li>Paths</li></ol>",
  );
  await page.getByText("were left out").waitFor();
  await editor.chooseEditor("Markdown", "markdown");
  expect(await editor.source()).toBe("## Plan\n\n**Dig** first\n\n1. Beds\n   - North\n2. Paths");
  await editor.content.fill(
    "gardden `gardden` zorble, see https://example.org/gardden and gardden end.[^1]\n\n[^1]: Note\n\n",
  );
  await editor.transfer("drop", { file: await picture("bed.png") });
  await soon(editor.source).toContain("![](/resources/ada/bed.png)");
  await editor.press("Spell Check");
  await soon(() => page.locator(".mistake").allTextContents()).toEqual(["gardden", "zorble", "gardden"]);
  await page.locator(".mistake").nth(1).click();
  await editor.press("Add to My Words");
  await editor.press("gardden");
  await editor.press("garden");
  await page.getByText("No spelling mistakes found.").waitFor();
  expect(await editor.source()).toContain(
    "garden `gardden` zorble, see https://example.org/gardden and garden end.",
  );
  expect(await ada.read("/editor/words")).toContain("zorble");
  await page.getByLabel("Title").fill("Beds");
  await page.getByLabel("Tags", { exact: true }).pressSequentially("bul");
  await page.locator("datalist option[value='spring bulbs']").waitFor({ state: "attached" });
  const [preview] = await Promise.all([page.waitForEvent("popup"), editor.press("Preview")]);
  await preview.getByRole("heading", { level: 1, name: "Beds" }).waitFor();
  await preview.close();
  await editor.post();
  expect((await newest(site)).textHtml).toMatch(/<code>gardden<\/code>[^]*footnote/);

  editor = await openEditor(page, ada.editor("entries/new"));
  await keyboard.type("Seeds\n");
  await editor.transfer("paste", { html: fromDocs(await picture("")) });
  await soon(editor.source).toBe(
    '<p><strong>Sow</strong> <em>thinly</em> by <a href="https://example.org/seeds">hand</a></p>\n' +
      '<figure><img src="/resources/ada/image.png"></figure>',
  );
  await editor.press("Spell Check");
  await editor.content
    .locator("p")
    .first()
    .click({ position: { x: 1, y: 8 } });
  await keyboard.type("Gardden ");
  await page.locator(".mistake").click();
  await editor.press("Garden");
  expect(await editor.source()).toContain("Garden Sow");
  await editor.chooseEditor("HTML", "html");
  await editor.content.fill('<aside onclick="x()">By hand</aside>');
  await page.getByText(/readers will not get this markup: .*onclick/).waitFor();
  await editor.post();
  expect(await newest(site)).toMatchObject({ format: "html", text: '<aside onclick="x()">By hand</aside>' });
});

test("opening an entry, or trying another editor, never damages it", async ({ site, openBrowser }) => {
  const ada = await site.blogger("ada");
  const page = await openBrowser(ada);
  const opensIn = {
    "Typed plainly\n\nin <b>two</b>   paragraphs": "rich",
    '<ul><li><a href="/a" title="A">a</a><br>b</li></ul>\n<pre><code class="language-js">a\n  b</code></pre>':
      "rich",
    '<p style="color:red">Red</p>': "html",
    "<p>One</p><!-- note --><p>Two</p>": "html",
    '<p>See</p><iframe src="about:blank"></iframe>': "html",
  };
  for (const [text, format] of Object.entries(opensIn)) {
    const { editUrl } = await ada.publish({ title: "Old", format: "rich", text });
    const editor = await openEditor(page, editUrl);
    await editor.content.focus();
    await page.keyboard.press("Control+End");
    expect(await page.locator(".surface").getAttribute("data-format"), text).toBe(format);
    expect(await editor.source()).toBe(text);
    if (format === "html") {
      await page.getByLabel("Editor", { exact: true }).selectOption("Rich text");
      await page.getByText("so the editor stays as it is").waitFor();
    } else {
      await editor.chooseEditor("Markdown", "markdown");
      await editor.chooseEditor("Rich text", "rich");
    }
    await editor.post();
    expect(await newest(site)).toMatchObject({ text, format });
  }
});
