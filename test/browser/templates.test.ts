import { expect } from "vitest";
import { announceWeblogChange } from "../../src/platform/cache/changes.js";
import { storeUpload } from "../../src/uploads/store-upload.js";
import { test } from "../support/browser.js";
import { designer } from "../themes/support.js";

test("a blogger picks a theme, customises it, adds a page and a decorator, breaks it and reverts", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  await ada.publish({ title: "Tulips", publishedAt: "2030-01-05T10:00Z" });
  const page = await openBrowser(ada);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const code = page.getByRole("textbox", { name: "Template", exact: true });
  const openTemplate = async (name) => {
    await page.goto(ada.editor("templates"));
    await page.getByRole("link", { name, exact: true }).click();
    await page.locator(".cm-editor").waitFor();
  };
  const type = async (text) => {
    await page.locator(".cm-editor").waitFor();
    await code.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  };
  const save = async (words = "Your changes are saved") => {
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("ControlOrMeta+s")]);
    await page.getByText(words).waitFor();
  };
  const home = () => site.visitor.read("/page/ada");

  await page.goto(ada.editor("theme/thread"));
  await page.locator("form button.primary").click();
  await press("Customize");
  await page.getByText("now yours to edit").waitFor();
  expect((await site.visitor.open("/page/ada")).html).toContain("/themes/thread/");

  await openTemplate("_day");
  const day = await page.locator("#source").inputValue();
  await type(day.replace(/formatDate\("\w+", day\)/, 'formatDate("MM/dd/yyyy", day)'));
  await press("Preview");
  await page.frameLocator("iframe").getByText("01/05/2030").waitFor();
  expect(await home()).not.toContain("01/05/2030");
  await save();
  expect(await home()).toContain("01/05/2030");

  await page.goto(ada.editor("templates"));
  await page.getByLabel("Name", { exact: true }).fill("Links");
  await press("Add Template");
  await type("Newest: ");
  await page.keyboard.type("{{ showRecentEntr");
  await page.getByRole("option", { name: "showRecentEntries(max=10)" }).click();
  expect(await page.locator("#source").inputValue()).toBe("Newest: {{ showRecentEntries()}}");
  await save();

  await page.goto(ada.editor("templates"));
  await press("Add _decorator");
  await type("<p>Welcome</p> {{ decorator_body }}");
  await save();
  expect(await site.visitor.read((await site.visitor.open("/page/ada")).link("Links"))).toBe(
    "Welcome Newest: Tulips",
  );

  await openTemplate("_day");
  await type("one\n{% for %}");
  await save("line 2: Syntax error");
  expect(await page.locator(".wrong-line").textContent()).toBe("{% for %}");
  await type("{{ showNothing() }}");
  await save('There is no macro "showNothing"');
  expect(await home()).toMatch(/Welcome.*01\/05\/2030/);
  await page.getByLabel("save it anyway").check();
  await save("Saved, but readers get the stock theme");
  expect(await home()).toMatch(/^(?!.*Welcome).*Tulips/);
  await page.getByRole("link", { name: "History" }).click();
  await press("Revert to this version");
  await page.getByText("is back").waitFor();
  expect(await home()).toMatch(/Welcome.*01\/05\/2030/);
});

test("for a visiting global admin no script runs, until the weblog is trusted", async ({
  site,
  openBrowser,
}) => {
  const ada = await designer(site);
  const mark = (name) => `localStorage.setItem('${name}', 1)`;
  const svg = (name) => `<svg xmlns="http://www.w3.org/2000/svg"><script>${mark(name)}</script></svg>`;
  for (const [name, text] of [
    ["upload.txt", mark("upload")],
    ["upload.svg", svg("uploaded picture")],
  ])
    await storeUpload(site.parts, await ada.actor(), ada.weblog, { name, content: Buffer.from(text) });
  await ada.publish({
    title: "One",
    text: `<script>${mark("entry")}</script><img src="/none.png" onerror="${mark("entry")}">`,
  });
  await ada.write("own.js", mark("template file"));
  await ada.write("own.svg", svg("template picture"));
  await ada.write(
    "Weblog",
    `<body onload="${mark("handler")}"><script>${mark("inline")}</script>
    <script src="/page/ada/own.js"></script><script src="/resources/ada/upload.txt"></script>
    <iframe src="/page/ada/own.svg"></iframe><iframe src="/resources/ada/upload.svg"></iframe>
    <iframe srcdoc="<script>${mark("frame")}</script>"></iframe>{{ entries[0].text }}</body>`,
  );

  const page = await openBrowser(await site.admin());
  const scriptsThatRan = async () => {
    await page.goto("/page/ada");
    return page.evaluate(() => Object.keys(localStorage).sort());
  };
  expect(await scriptsThatRan()).toEqual([]);
  await site.parts.db("weblogs").update({ trusted: true });
  await announceWeblogChange(site.parts, ada.weblog);
  expect(await scriptsThatRan()).toEqual(["frame", "handler", "inline", "template file", "template picture"]);
});
