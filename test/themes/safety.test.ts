import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { Budget } from "../../src/templating/budget.js";
import { vocabulary } from "../../src/themes/editor/vocabulary.js";
import { test } from "../support/site.js";
import { designer, insist } from "./support.js";

const failure = (site) => site.parts.db("templateFailures").first();
const BUSY = "{% for a in range(N) %}{% for b in range(1000) %}{% endfor %}{% endfor %}";
const busy = (rounds) => BUSY.replace("N", rounds);

/** The steps of the budget that `work` takes. */
async function stepsOf(work) {
  const { spend } = Budget.prototype;
  let steps = 0;
  Budget.prototype.spend = function (amount) {
    steps += amount;
    return spend.call(this, amount);
  };
  await work().finally(() => (Budget.prototype.spend = spend));
  return steps;
}

test("all that a template can see holds nothing private", async ({ site }) => {
  const bob = await designer(site, "bob");
  await bob.write("_private", "SECRET template");
  const ada = await designer(site);
  await ada.configure({ email: "contact@example.org" });
  await ada.saveDraft({ title: "SECRET draft", tags: ["secret-tag"] });
  await ada.publish({ title: "SECRET future", publishedAt: "2031-01-01T00:00", tags: ["secret-tag"] });
  await ada.saveDraft({ title: "SECRET page", kind: "page" });
  const entry = await ada.publish({ title: "Public", text: "Words" });
  await site.parts.db("comments").insert({
    ...{
      weblogId: ada.weblog.id,
      entryId: entry.id,
      key: "a",
      place: "a",
      kind: "comment",
      status: "approved",
    },
    ...{
      name: "Reader",
      email: "reader@example.org",
      url: "",
      title: "",
      content: "Lovely",
      contentHtml: "Lovely",
    },
    ...{ isHtml: false, mailReplies: false, announced: true, postedAt: site.clock.now() },
  });
  await site.parts.db("entries").where({ id: entry.id }).update({ commentCount: 1 });

  const { variables, functions } = await vocabulary(site.parts, ada.weblog);
  const lists = functions
    .filter((name) => name.startsWith("get"))
    .flatMap((name) => [`${name}(entry)`, `${name}(20)`]);
  let seen = "";
  for (const group of [Object.keys(variables), ...lists.map((call) => [call])]) {
    await ada.write("Weblog", `{{ [${group.join(", ")}] | dump }}`);
    seen += (await ada.open(entry.url)).html;
  }
  expect(seen).toContain("&quot;Lovely");
  expect(seen).toContain("&quot;permaLink&quot;");
  const { passwordHash } = await site.parts.db("users").where({ id: ada.user.id }).first();
  const { token } = await ada.open(ada.editor("templates"));
  for (const secret of ["SECRET", "secret-tag", "ada@example.org", "reader@example.org", passwordHash, token])
    expect(seen).not.toContain(secret);

  const reach =
    "[entry.constructor, website.__proto__, utilities.constructor, t.call, now.getTime, constructor, __proto__, toString]";
  expect((await ada.show(`<{{ ${reach} | join }}>`)).html).toBe("<>");
  for (const name of ["_private", "../../package.json", "/etc/hostname", "layout.njk"]) {
    await ada.show(`{{ includePage("${name}") }}`);
    expect((await failure(site)).message).toBe(`There is no template "${name}".`);
  }
});

test("a failing template gives readers the stock page, and its owner the error and line", async ({
  site,
}) => {
  const ada = await designer(site);
  const entry = await ada.publish({ title: "Tulips" });
  const { id } = await ada.write("_day", "fine\n{{ formatDate('yyyy', 'x') if view.kind == 'month' }}");
  const page = await site.visitor.open("/page/ada/203005");
  expect([page.status, page.link("Tulips"), page.texts(".template-failure")]).toEqual([200, entry.url, []]);
  expect(await site.visitor.read("/page/ada")).toContain("fine");
  const words = "_day, line 2: A date is needed here";
  expect(await ada.read("/page/ada/203005")).toContain(words);
  expect(await ada.read(ada.editor("templates"))).toContain(words);

  const url = ada.editor(`templates/${id}`);
  const saveAnyway = async (source) => insist(ada, await ada.submit(url, "Save", { source }));
  expect((await saveAnyway("{{ nope() }}")).texts(".warning")[0]).toContain(
    'line 1: There is no macro "nope"',
  );
  await saveAnyway("mended");
  expect(await ada.read(ada.editor("templates"))).not.toContain("failed");
  await ada.write("broken.css", "{{ nope() }}");
  expect((await site.visitor.open("/page/ada/broken.css")).status).toBe(503);
});

test("runaways end within the budget, and the neighbours carry on", async ({ site }) => {
  const ada = await designer(site);
  await site.blogger("bob");
  await ada.publish({ title: "Tulips" });
  const often = (call) => `{% for i in range(100000) %}{{ ${call} }}{% endfor %}`;
  for (const source of [
    busy(100000),
    "{% macro f() %}{{ f() }}{{ f() }}{% endmacro %}{{ f() }}",
    '{% include "Trial" %}',
    "{{ range(10 ** 12) }}",
    '{% set a = "ab" %}{% for i in range(60) %}{% set a = a ~ a %}{% endfor %}',
    "{% set a = [1] %}{% for i in range(60) %}{% set a = [a, a] %}{% endfor %}{{ a | dump }}",
    often("showWeblogCalendar()"),
    often("showWeblogEntries()"),
    often("formatDate('MMMM z', now)"),
    often("showRecentEntriesInCategory(5, i)"),
    often("utilities.removeHTML('<b>x</b>')"),
  ]) {
    await ada.write("Trial", source);
    const [page, neighbour] = await Promise.all([
      site.visitor.read("/page/ada/trial"),
      site.visitor.read("/page/bob"),
    ]);
    expect([page, neighbour]).toEqual([
      expect.stringContaining("Tulips"),
      expect.stringContaining("no entries"),
    ]);
    expect((await failure(site))?.message, source).toMatch(/too much work|20 MB|64 deep|40 different lists/);
  }
  // Within the budget once, but not in the second pass that a list calls for.
  expect((await ada.show(`${busy(170)}done`)).text).toBe("done");
  await ada.show(`${busy(170)}{{ showTagCloud() }}`);
  expect((await failure(site)).message).toContain("too much work");
});

test("templates that keep failing, or keep working near the limit, are rested", async ({ site }) => {
  const ada = await designer(site);
  const missing = async (times) => {
    const texts = [];
    for (let count = 0; count < times; count++)
      texts.push((await site.visitor.open(`/page/ada/no/${count}`)).text);
    return texts;
  };
  await ada.write("Weblog", `{% if view.kind == "notFound" %}${busy(100000)}{% endif %}mine`);
  expect(await stepsOf(() => missing(1))).toBeGreaterThan(2_000_000);
  expect(await stepsOf(() => missing(10))).toBeLessThan(200_000);
  expect(await site.visitor.read("/page/ada")).toBe("mine");

  await ada.write("Weblog", `${busy(260)}mine`);
  const texts = await missing(10);
  expect([texts[0], texts[9]]).toEqual(["mine", expect.stringContaining("Page not found")]);
  expect(await site.visitor.read("/page/ada")).toContain("no entries");
  site.clock.advance(60_000);
  expect(await site.visitor.read("/page/ada")).toBe("mine");
});

test("a text that the parser chokes on is refused while pages are served", async ({ site }) => {
  const ada = await designer(site);
  let isSettled = false;
  const saving = ada
    .write("Slow", `${" ".repeat(250_000)}x{%- if a %}{% endif %}`)
    .catch((error) => error)
    .finally(() => (isSettled = true));
  for (const path of ["", "/203001", "/203002"]) await site.visitor.read(`/page/ada${path}`);
  expect(isSettled).toBe(false);
  expect((await saving).fields.source.values.problem).toContain("too long to read");
});

test("no content type escapes the weblog's policy or passes as a script", async ({ site }) => {
  const ada = await designer(site);
  const policy = (await site.visitor.open("/page/ada")).headers.get("content-security-policy");
  expect(policy).toContain("script-src");
  for (const [contentType, served] of [
    ["text/javascript", "text/plain"],
    ["Application/JavaScript; x=1", "text/plain"],
    ["image/svg+xml", "image/svg+xml"],
    ["text/xml", "application/xml"],
  ]) {
    await ada.write("File", "x", { contentType });
    const { headers } = await site.visitor.open("/page/ada/file");
    expect(
      ["content-type", "content-security-policy", "x-content-type-options"].map((name) => headers.get(name)),
    ).toEqual([`${served}; charset=utf-8`, policy, "nosniff"]);
  }
  await expect(ada.write("File", "x", { contentType: "multipart/x-mixed-replace" })).rejects.toThrow(
    "contentType",
  );
  expect((await ada.show('{{ setContentType("text/javascript") }}')).headers.get("content-type")).toMatch(
    /^text\/plain/,
  );
});

test("a page that never stops asking for more fails, and is not sent half filled", async ({ site }) => {
  const ada = await designer(site);
  const names = ["A", "B", "C", "D", "E", "F"];
  for (const name of names) {
    const { id } = await addCategory(site.parts, await ada.actor(), ada.weblog, { name });
    await ada.publish({ title: name, categoryId: id });
  }
  const chain = (count) =>
    names
      .slice(0, count)
      .map((name) => `{% if getEntryLinks(1, "/${name}").length %}`)
      .join("") +
    "The end" +
    "{% endif %}".repeat(count);
  expect((await ada.show(chain(3))).html).toContain("The end");
  expect(await failure(site)).toBeUndefined();
  await ada.show(chain(6));
  expect(JSON.stringify(await failure(site))).toContain("still asks for more after 5");
});
