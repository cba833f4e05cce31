import { expect } from "vitest";
import { PAGE_ID } from "../../src/platform/html/adapting/page-ids.js";
import { sanitize } from "../../src/platform/html/sanitize.js";
import { comment } from "../comments/support.js";
import { otherSite, planetSite, rss } from "../planet/support.js";
import { test } from "../support/browser.js";
import { openEditor } from "../support/writing.js";
import { stockThemes, switchTheme } from "../themes/awkward-weblog.js";

const POWER = "<math><msup><mn>10</mn><mn>3</mn></msup></math>";
const CHART = '<svg viewBox="0 0 90 40"><title>Chart</title><text x="5" y="20">10</text></svg>';
const PLAYER =
  '<div style="padding:56.25% 0 0 0;position:relative"><iframe src="https://video.example/a" ' +
  'allow="fullscreen; encrypted-media; camera; microphone; geolocation" ' +
  'style="position:absolute;top:0;left:0;width:100%;height:100%"></iframe></div>';

/** A page for which every other site is one small form, so that no request leaves the browser. */
async function closedPage(openBrowser, visitor, options) {
  const page = await openBrowser(visitor, options);
  await page.context().route(
    ({ hostname }) => !["127.0.0.1", "localhost"].includes(hostname),
    (route) =>
      route.fulfill({
        contentType: "text/html",
        body:
          route.request().method() === "POST"
            ? "Thank you"
            : '<form method="post"><button>Send</button></form>',
      }),
  );
  return page;
}

const RUN = "top.ran=1";
const SCRIPTED = [
  `<svg onload="${RUN}"><script>${RUN}</script><rect width="9" height="9" onclick="${RUN}"/></svg>`,
  `<svg><a xlink:href="javascript:${RUN}"><text y="9">a</text></a><a href=" JavaScript:${RUN}"><text>b</text></a></svg>`,
  `<svg><a><set attributeName="href" to="javascript:${RUN}"/><animate onbegin="${RUN}" dur="1s"/><text>c</text></a></svg>`,
  `<svg><foreignObject><img src="/x" onerror="${RUN}"><iframe srcdoc="<script>${RUN}</script>"></iframe></foreignObject></svg>`,
  `<svg><title><img src="/x" onerror="${RUN}"></title><desc><img src="/x" onerror="${RUN}"></desc></svg>`,
  `<svg></p><style><a title="</style><img src=/x onerror=${RUN}>"></a></style></svg>`,
  `<math href="javascript:${RUN}" onclick="${RUN}"><mi href="javascript:${RUN}">x</mi></math>`,
  `<math><mtext><img src="/x" onerror="${RUN}"></mtext><annotation-xml encoding="text/html"><script>${RUN}</script></annotation-xml></math>`,
  `<math><mi><style><!--</style><img title="--><img src=/x onerror=${RUN}>"></mi></math>`,
  `<details open ontoggle="${RUN}"><summary>a</summary></details><input type="checkbox" autofocus onfocus="${RUN}">`,
  `<video autoplay muted data-src="/x" onerror="${RUN}"></video><img data-src="javascript:${RUN}" onerror="${RUN}">`,
  `<iframe data-src="javascript:${RUN}"></iframe><iframe src="https://a.example/" srcdoc="<script>${RUN}</script>"></iframe>`,
  `<object data="javascript:${RUN}"></object><embed src="java\tscript:${RUN}"><map><area href="javascript:${RUN}"></map>`,
  `<noscript><p title="</noscript><img src=/x onerror=${RUN}>"></p></noscript><xmp><img src=/x onerror=${RUN}></xmp>`,
  `<ruby onclick="${RUN}">a<rt hidden="until-found" onbeforematch="${RUN}">b</rt></ruby>`,
];

test("no script runs from what the sanitiser lets through, even on a page without a policy", async ({
  site,
  openBrowser,
}) => {
  const page = await closedPage(openBrowser, site.visitor);
  async function runs(html) {
    await page.goto("about:blank");
    await page.setContent(`<base href="${site.url}"><main>${html}</main>`);
    return page.evaluate(async () => {
      const all = [...document.querySelectorAll("main *")];
      const links = all.filter((each) => [...each.attributes].some(({ name }) => name.endsWith("href")));
      addEventListener("click", (event) => /script:/i.test(event.target.outerHTML) || event.preventDefault());
      for (const each of [...all, ...links])
        each.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
      await new Promise((resolve) => setTimeout(resolve, 200));
      const handlers = all
        .flatMap((each) => [...each.attributes])
        .filter(({ name, value }) => /^on|srcdoc/.test(name) || /^\s*javascript:/i.test(value));
      return { ran: "ran" in window, handlers: handlers.length };
    });
  }
  expect((await runs(SCRIPTED[0])).ran).toBe(true);
  for (const policy of ["entry", "outside", "inline"]) {
    const safe = SCRIPTED.map((html) => sanitize(html, policy)).join("");
    expect(await runs(safe), policy).toEqual({ ran: false, handlers: 0 });
  }
});

const HUGE = "width:4000px;height:4000px;max-width:none;background:red";
const COVERS = `
  <svg transform="scale(99)" style="position:fixed;inset:0;overflow:visible"><rect x="-4000" y="-4000" width="9000" height="9000"/></svg>
  <math><mpadded voffset="900px" lspace="-900px"><mspace width="4000px" height="900px" mathbackground="red"/></mpadded></math>
  <math><mrow class="tml-cancel"></mrow></math><span class="skip-link tml-cancelto" style="${HUGE}"></span>
  <iframe src="https://video.example/" style="position:fixed;top:0;left:0;z-index:9;width:100vw;height:100vh"></iframe>
  <div style="padding-top:900%;position:fixed"><iframe src="https://video.example/" style="position:absolute"></iframe></div>
  <div style="margin:-3000px 0 0 -2000px;${HUGE}"></div><dialog open style="${HUGE}">a</dialog>`;
const SHADOWS = ["content", "main", "comments", "comment-form", "comment-content", "comment-1"]
  .map((id) => `<p id="${id}">a</p><svg id="${id}"><g id="${id}"/></svg><math id="${id}"></math>`)
  .join("");

/** What of a text can be hit outside its box, and the ids that the page has twice. */
const trespasses = (page, selector) =>
  page.evaluate((selector) => {
    const texts = [...document.querySelectorAll(selector)];
    const found = new Set(texts.length > 0 ? [] : ["no text"]);
    for (const top of [0, document.documentElement.scrollHeight]) {
      scrollTo(0, top);
      for (let x = 2; x < innerWidth; x += 40)
        for (let y = 2; y < innerHeight; y += 40) {
          const hit = document.elementFromPoint(x, y);
          const box = texts.find((text) => text.contains(hit))?.getBoundingClientRect();
          if (box && (x < box.left - 1 || x > box.right + 1 || y < box.top - 1 || y > box.bottom + 1))
            found.add(hit.localName);
        }
    }
    const own = [...document.querySelectorAll(`[id]:not(${selector} *)`)].map(({ id }) => id);
    const shadowed = own.filter((id) => document.querySelector(`${selector} [id="${id}"]`));
    return { faults: [...found, ...shadowed], own };
  }, selector);

test("no text covers the page or shadows its ids, in any theme or on the Planet", async ({
  startSite,
  openBrowser,
}) => {
  const site = await planetSite(startSite);
  const ada = await site.blogger("ada");
  const { url } = await ada.publish({ title: "Cover", text: COVERS + SHADOWS });
  await comment(site, url);
  const other = await otherSite({
    "/rss": rss("Other", [{ title: "Cover", description: COVERS + SHADOWS }]),
  });
  await site.subscribe(`${other.url}/rss`);
  await site.refresh();
  const page = await closedPage(openBrowser, site.visitor);
  for (const theme of [...stockThemes, undefined]) {
    if (theme) await switchTheme(ada, theme);
    await page.goto(theme ? url : "/planet");
    const { faults, own } = await trespasses(page, theme ? ".entry-text" : ".planet-text");
    expect([...faults, ...own.filter((id) => !PAGE_ID.test(id))], theme).toEqual([]);
  }
}, 120_000);

test("a player fills its box and may send its form, but gets no camera", async ({ site, openBrowser }) => {
  const ada = await site.blogger("ada");
  const { url } = await ada.publish({
    title: "Film",
    text: `${PLAYER}<p>${POWER}</p><table hidden><tr><td>a</table>`,
  });
  const page = await closedPage(openBrowser, site.visitor, { viewport: { width: 390, height: 800 } });
  await page.goto(url);
  const frame = await page.locator("iframe").boundingBox();
  expect(await page.locator(".entry-text > div").boundingBox()).toEqual(frame);
  expect(frame.width).toBeGreaterThan(300);
  expect(frame.height / frame.width).toBeCloseTo(0.5625);
  const [base, power] = await Promise.all((await page.locator("mn").all()).map((each) => each.boundingBox()));
  expect(power.y + power.height).toBeLessThan(base.y + base.height - 3);
  expect(await page.locator(".entry-text table").isVisible()).toBe(false);

  const inside = page.frames()[1];
  const features = await inside.evaluate(() => document.featurePolicy.allowedFeatures());
  const asked = ["fullscreen", "encrypted-media", "camera", "microphone", "geolocation"];
  expect(asked.filter((feature) => features.includes(feature))).toEqual(["fullscreen", "encrypted-media"]);
  await inside.getByRole("button").click();
  await inside.getByText("Thank you").waitFor();
});

test("the rich editor carries formulas, drawings and players along, and says what it cannot", async ({
  site,
  openBrowser,
}) => {
  const ada = await site.blogger("ada");
  const page = await closedPage(openBrowser, ada);
  const kept = `<h2 id="own">Soil</h2>\n<p>${POWER} <a href="gemini://a.example/">and</a> ${CHART}</p>\n${PLAYER}\n<p>End</p>`;
  let editor = await openEditor(
    page,
    (await ada.publish({ title: "Kept", format: "rich", text: kept })).editUrl,
  );
  await editor.content.getByText("End").click();
  await page.keyboard.press("End");
  await page.keyboard.type("!");
  expect(await editor.source()).toBe(kept.replace("End", "End!"));
  expect(await editor.content.locator("math, img[alt=Chart], iframe:not([allow])").count()).toBe(3);

  editor = await openEditor(page, ada.editor("entries/new"));
  const twice = `<span><span>${POWER}</span><span aria-hidden="true">103</span></span>`;
  await editor.transfer("paste", { html: `<p>A ${twice}</p><p>${CHART}</p>${PLAYER}<p hidden>Secret</p>` });
  expect(await editor.source()).toBe(`<p>A ${POWER}</p>\n<p>${CHART}</p>\n${PLAYER}`);
  await page.getByText("were left out: <p hidden>").waitFor();

  await openEditor(
    page,
    (await ada.publish({ title: "Hid", format: "rich", text: "<p hidden>A</p>" })).editUrl,
  );
  expect(await page.locator(".surface").getAttribute("data-format")).toBe("html");

  const text =
    "## Soil\n\n## Water {#own}\n\nSee $x^2$ for $5.\n\n$$\ny\n$$\n\n- [x] done\n- [ ] open\n\n> [!TIP]\n> Dig\n\nEnd";
  editor = await openEditor(page, (await ada.publish({ title: "Back", format: "markdown", text })).editUrl);
  await editor.chooseEditor("Rich text", "rich");
  await editor.content.getByText("End").click();
  await page.keyboard.press("End");
  await page.keyboard.type("!");
  expect(await editor.source()).toContain('<h2 id="soil">');
  expect(await editor.content.getByText("done").evaluate((label) => getComputedStyle(label).clipPath)).toBe(
    "none",
  );
  await editor.chooseEditor("Markdown", "markdown");
  expect(await editor.source()).toBe(`${text}!`);
});
