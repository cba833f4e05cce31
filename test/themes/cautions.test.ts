import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readDesign } from "../../src/themes/checking/design.js";
import { newUnknownNames } from "../../src/themes/checking/unknown-names.js";
import { chooseTheme } from "../../src/themes/custom/choose-theme.js";
import { findTemplate, listTemplates } from "../../src/themes/custom/template.js";
import { vocabulary } from "../../src/themes/editor/vocabulary.js";
import { listThemes } from "../../src/themes/installed-themes.js";
import { builtInMacros } from "../../src/themes/reference/built-in-macros.js";
import { temporaryFolder } from "../support/database.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";
import { designer, insist } from "./support.js";

/** A designer who works through the editor's forms. */
async function owner(site, fields) {
  const ada = await designer(site, "ada", fields);
  const urlOf = async (name) =>
    ada.editor(`templates/${(await findTemplate(site.parts, ada.weblog, name)).id}`);
  return Object.assign(ada, {
    urlOf,
    edit: async (name, values) =>
      ada.submit(await urlOf(name), "Save", typeof values === "string" ? { source: values } : values),
    add: (name) => ada.submit(ada.editor("templates"), "Add Template", { name }),
    async remove(name) {
      const { token } = await ada.open(ada.editor("templates"));
      const body = new URLSearchParams({ _token: token, _once: randomUUID() });
      return ada.open(`${await urlOf(name)}/delete`, { method: "POST", body });
    },
    insist: (page) => insist(ada, page),
  });
}

const asked = (page) => page.texts(".consequences").join(" ");
const told = (page) => page.texts(".notice").join(" ");
const SAVED = "Your changes are saved.";
const DAY = '{% for entry in entries %}{% set posted = day %}{% include "_entry" %}{% endfor %}';

test("a text that loses the entries is named with its cause, also before the first entry", async ({
  site,
}) => {
  const ada = await owner(site);
  for (const name of ["_decorator", "_macros"]) await ada.add(name);
  const slips = [
    ["_decorator", "", /Because of _decorator, .* blank.*home page.*_decorator is empty/],
    ["Weblog", " {# later #} ", /Because of Weblog, .* blank.*Weblog is empty/],
    [
      "_decorator",
      "Hi\n{{ decorator_bdy }}",
      /no entries.*line 2: .*“decorator_bdy”. Did you mean “decorator_body”/,
    ],
    ["_decorator", "Hi", /_decorator lacks {{ decorator_body }}/],
    ["_decorator", "Hi <!-- {{ decorator_body }}", /Because of _decorator/],
    ["_day", DAY.replace("entries", "entrys"), /Because of _day, .*no entries.*Did you mean “entries”/],
    ["_entry", "<h2>{{ entry.title }}</h2>", /text .* an entry’s own page.*no longer uses showEntryText/],
    ["_macros", "{% macro showWeblogEntries() %}{% endmacro %}", /Because of _macros, .*no entries/],
    ["_day", `{% if view.kind != "month" %}${DAY}{% endif %}`, /no entries on: the archives\./],
    ["_day", DAY.replace("_entry", "_entyr"), /stock theme.*Did you mean “_entry”/],
    ["_day", `${DAY}{{ showEntryDat(day) }}`, /stock theme.*Did you mean “showEntryDate”/],
    ["_day", `${DAY}{% if viewer.loggedIn %}{{ showLgo() }}{% endif %}`, /Did you mean “showLogo”/],
  ];
  const before = await listTemplates(site.parts, ada.weblog);
  for (const [index, [name, source, words]] of [...slips.slice(5, 7), ...slips].entries()) {
    if (index === 2) await ada.publish({ title: "Tulips", text: "Red ones" });
    const page = await ada.edit(name, source);
    expect(asked(page), source).toMatch(words);
    expect(page.form("Save").fields.get("source").replaceAll("\r", "")).toBe(source);
  }
  expect(await listTemplates(site.parts, ada.weblog)).toEqual(before);

  expect(told(await ada.insist(await ada.edit("_decorator", "")))).toContain("now blank");
  expect(await site.visitor.read("/page/ada")).toBe("");
  expect(told(await ada.edit("_day", `<hr>${DAY}`))).toBe(SAVED);
});

test("an unknown name that breaks nothing gets one hint, and sound templates get none", async ({ site }) => {
  const ada = await owner(site);
  await ada.publish({ title: "Tulips", text: '<img src="/a.png">' });
  const slip = `${DAY}{{ websit.name }}{{ website.nmae }}{{ frobnicate }}`;
  expect(told(await ada.edit("_day", slip))).toMatch(
    /saved.*mean “website”.*mean “website.name”.*“frobnicate”/,
  );
  expect(told(await ada.edit("_day", `\n${slip}`))).toBe(SAVED);
  await ada.add("About");
  expect(
    told(await ada.edit("About", '{% extends "Weblog" %}{% block contnet %}Me{% endblock %}')),
  ).toContain("Did you mean “content”");

  for (const source of [
    `${DAY}{{ ctxPath }}{{ absBaseURL }}{{ utilities.removeHTML(fullName) }}{{ isCommentPage }}{{ tag }}`,
    `{% set n = 1 %}{% macro box(a, b=2) %}{{ a }}{{ b }}{{ caller() }}{% endmacro %}
     {% call box(n) %}${DAY}{% endcall %}{% for page in getPages() %}{{ page.url }}{{ loop.index }}{% endfor %}
     {% if banner %}{{ banner }}{% endif %}{{ motto | default("") }}{% include "_later" ignore missing %}`,
    `{% if entry %}${DAY}{% else %}{% for each in entries %}
     <a href="{{ each.permaLink }}">{{ showEntryPicture(each) }}</a>{% endfor %}{% endif %}`,
  ])
    expect(told(await ada.edit("_day", source)), source).toBe(SAVED);
  expect((await ada.edit("_day", "{{ day | uper }}")).text).toContain('Did you mean "upper"');
  await ada.add("_unused");
  expect(told(await ada.edit("_unused", "{{ nope() }}{{ entrys }}"))).toBe(SAVED);

  const actor = await ada.actor();
  const known = await vocabulary(site.parts, ada.weblog);
  async function unknownNames() {
    const design = await readDesign(site.parts, ada.weblog);
    return newUnknownNames({ ...design, pieces: new Map() }, design, known).map(({ name }) => name);
  }
  await ada.write(
    "_macros",
    builtInMacros()
      .map(({ source }) => source)
      .join("\n"),
  );
  expect(await unknownNames()).toEqual(["contnet"]);
  for (const { name } of listThemes(site.parts)) {
    await chooseTheme(site.parts, actor, ada.weblog, name);
    expect(await unknownNames(), name).toEqual([]);
  }
  // These show less of an entry in their lists.
  for (const name of ["index", "gallery"]) {
    await site.parts.db("templates").delete();
    await chooseTheme(site.parts, actor, ada.weblog, name);
    expect(told(await ada.submit(ada.editor("templates"), "Customize")), name).toMatch(
      /^[^.]*yours to edit\.$/,
    );
    expect(asked(await ada.edit("_day", "")), name).toMatch(/no entries.*home page.*text will be missing/);
  }
});

test("every other way to change what readers get asks too", async ({ site }) => {
  const ada = await owner(site);
  const list = ada.editor("templates");
  await ada.publish({ title: "Tulips" });

  await ada.write("_day", "");
  await ada.write("_day", DAY);
  const history = `${await ada.urlOf("_day")}/history`;
  expect(asked(await ada.submit(history, "Revert to this version"))).toContain("_day is empty");

  await ada.write("_banner", "Hello");
  expect(asked(await ada.edit("_banner", { name: "_decorator" }))).toContain("lacks {{ decorator_body }}");
  expect(asked(await ada.edit("_entry", { name: "_post" }))).toMatch(
    /_day, line 1, uses _entry.*theme’s own/,
  );

  await ada.write("_decorator", "");
  await ada.remove("_decorator");
  expect(asked(await ada.submit(list, "Restore"))).toContain("_decorator is empty");

  const { id } = await ada.write("Welcome", "");
  expect(asked(await ada.submit(list, "Set Home Page", { homeId: id }))).toMatch(/Welcome.*blank.*home page/);

  const failing = await ada.edit("Welcome", "\n{{ formatDate('date', 1) }}");
  expect(asked(failing)).toMatch(/stock theme.*Welcome, line 2: A date is needed/);
  expect(failing.all("textarea")[0].attribs["data-wrong-line"]).toBe("2");
  expect(told(await ada.insist(failing))).toContain("Saved, but");
  expect(told(await ada.edit("_day", `${DAY} `))).toBe(SAVED);
  await ada.remove("Welcome");

  await chooseTheme(site.parts, await ada.actor(), ada.weblog, "folio");
  expect(told(await ada.edit("_day", "{{ entrys }}"))).toBe(SAVED);
  expect(asked(await ada.submit(ada.editor("theme/custom"), "Use this theme"))).toMatch(/^Because of _day,/);
  const question = await ada.submit(list, "Use these templates");
  expect(await site.visitor.read("/page/ada")).toContain("Tulips");
  await ada.insist(question);
  expect((await site.visitor.open("/page/ada")).texts("main")[0]).not.toContain("Tulips");

  await ada.write("_decorator", "");
  await chooseTheme(site.parts, await ada.actor(), ada.weblog, "folio");
  expect(asked(await ada.submit(list, "Customize"))).toContain("_decorator is empty");
});

test("theme push saves whatever it is given, and prints the warnings", async ({ site }) => {
  await site.blogger("ada");
  const folder = temporaryFolder();
  writeFileSync(join(folder, "_day.njk"), DAY.replace("entries", "entrys"));
  const { status, stdout, stderr } = await platen(["theme", "push", "ada", folder], site.env);
  expect([status, stdout]).toEqual([0, "Saved _day\n"]);
  expect(stderr).toMatch(/Because of _day.*\n.*Did you mean “entries”/s);
});

test("deleting a template names what uses it, and asks once", async ({ site }) => {
  const ada = await owner(site);
  await ada.write("_side", "Side");
  await ada.write("_frame", "{% block a %}{% endblock %}");
  await ada.write("_tools", "{% macro hi() %}Hi{% endmacro %}");
  await ada.write("_macros", "{% macro ho() %}Ho{% endmacro %}");
  await ada.write("Start", "Start", { isHome: true });
  await ada.write("Links", "Links");
  await ada.write("Spare", "Spare");
  await ada.write("One", '{% extends "_frame" %}{% block a %}\n{% include "_side" %}{% endblock %}');
  await ada.write("Two", '{% import "_tools" as my %}{{ my.hi() }}{{ ho() }}{{ includePage("_side") }}');
  await ada.write("Three", '<a href="/page/ada/links">Links</a>');
  for (const [name, words] of [
    ["_side", /One, line 2, uses _side.*Two, line 1, uses _side.*stock theme/],
    ["_frame", /One, line 1, uses _frame/],
    ["_tools", /Two, line 1, uses _tools/],
    ["_macros", /Two, line 1: There is no macro "ho"/],
    ["_layout", /Weblog, line 1, uses _layout.*theme’s own/],
    ["Start", /Start is the home page/],
    ["Links", /Three, line 1, links to \/page\/ada\/links/],
  ])
    expect(asked(await ada.remove(name)), name).toMatch(words);
  expect(await site.visitor.read("/page/ada/one")).toBe("Side");
  expect(told(await ada.remove("Spare"))).toContain("Spare was deleted");
  const list = await ada.insist(await ada.remove("_side"));
  expect(told(list)).toMatch(/_side was deleted.*A template failed/);
  expect(list.html).not.toContain("data-confirm");

  await ada.write(
    "Lists",
    '{{ showBookmarks(folder="friends") }}\n{{ showRecentEntriesInCategory(5, "Travel") }}',
  );
  await ada.submit(ada.editor("categories"), "Add Category", { name: "Travel" });
  const rename = (name) => ada.submit(ada.editor("categories/2"), "Save", { name });
  expect((await rename("travel")).status).toBe(200);
  expect(asked(await rename("Trips"))).toMatch(/Lists.*line 2.*about to rename.*nothing has that name/);
  await ada.insist(await rename("Trips"));
  expect(await site.parts.db("categories").orderBy("id").pluck("name")).toEqual(["General", "Trips"]);

  for (const name of ["Friends", "People"])
    await ada.submit(ada.editor("bookmarks/folders/new"), "Save", { name });
  const idOf = async (name) => (await site.parts.db("bookmark_folders").where({ name }).first()).id;
  const friends = await idOf("Friends");
  const people = await idOf("People");
  const onFolder = (button, fields) => ada.submit(ada.editor("bookmarks"), button, fields);
  expect((await onFolder("Move Selected", { folderIds: friends, moveTo: people })).status).toBe(200);
  expect(asked(await onFolder("Delete Selected", { folderIds: people }))).toMatch(
    /Lists.*line 1.*about to delete/,
  );
});

test("a decorator that takes the pages' title and language is told how to keep them", async ({ site }) => {
  const ada = await owner(site, { locale: "ar" });
  const { url } = await ada.publish({ title: "Tulips" });
  await ada.add("_decorator");
  const whole = (html, title) =>
    `<!doctype html>${html}<head>${title}</head><body>{{ decorator_body }}</body></html>`;
  const words = asked(await ada.edit("_decorator", whole("<html>", "<title>Mine</title>")));
  const advised = whole(/<html lang.*?>/.exec(words)[0], /<title>{{.*?<\/title>/.exec(words)[0]);
  expect(told(await ada.edit("_decorator", advised))).toBe(SAVED);
  const page = await site.visitor.open(url);
  expect([page.texts("title"), page.all("html")[0].attribs]).toEqual([
    ["Tulips · ada"],
    { lang: "ar", dir: "rtl" },
  ]);
  expect(asked(await ada.edit("_decorator", whole('<html lang="ar">', "")))).toMatch(
    /^(?!.*<title>).*direction/,
  );
});

test("a new template that gets no page, or a second link of one name, is told why", async ({ site }) => {
  const ada = await owner(site);
  for (const name of ["search", "Tags", "entry", "203001"]) {
    const page = await ada.add(name);
    expect(told(page)).toMatch(new RegExp(`no page.*/page/ada/${name.toLowerCase()} .*another link`));
    expect(page.all("details.template-details")[0].attribs).toHaveProperty("open");
  }
  expect(told(await ada.edit("search", { link: "find" }))).toBe(SAVED);
  expect(told(await ada.add("Find"))).toContain("/page/ada/2-find");
  expect(told(await ada.edit("search", { link: "" }))).toContain("no page");
  await ada.add("_part");
  expect(told(await ada.edit("_part", { name: "Contact" }))).toContain("no page");

  await ada.publish({ title: "About", kind: "page" });
  expect(asked(await ada.add("about"))).toMatch(/two links named “About”.*another name/);
  expect(asked(await ada.edit("Find", { name: "About" }))).toContain("two links");
  expect(asked(await ada.edit("Find", { link: "About" }))).toMatch(/leads to the page “About”.*another link/);
  await ada.insist(await ada.add("About"));
  expect(told(await ada.edit("About", { description: "Me" }))).toBe(SAVED);
  expect(await ada.read(ada.editor("templates"))).toContain("two links");
});

test("the theme that is named is the one that readers get", async ({ site }) => {
  const ada = await site.blogger("ada", { theme: "folio" });
  await ada.submit(ada.editor("templates"), "Customize");
  await site.configure({ "themes.allowCustom": false });
  expect(await ada.read(ada.editor("theme"))).toMatch(/Current theme: Folio.*switched off.*kept/);
  expect(await ada.read(ada.editor("templates"))).toMatch(/switched off.*Folio/);
  await site.parts.db("weblogs").update({ theme: "lost" });
  await site.configure({ "themes.allowCustom": true });
  expect(await ada.read(ada.editor("theme"))).toMatch(/Current theme: Basic.*“lost” is no longer installed/);
});

test("two tabs: a changed description survives, and changed sources are compared once", async ({ site }) => {
  const ada = await owner(site);
  await ada.write("Notes", "same\nfirst");
  const open = async () => ada.open(await ada.urlOf("Notes"));
  const [one, two, three, four] = await Promise.all([open(), open(), open(), open()]);
  await ada.submit(one, "Save", { description: "Mine" });
  await ada.submit(two, "Save", { source: "same\r\nleft" });
  await ada.submit(three, "Save", { link: "jottings" });
  const stored = { description: "Mine", link: "jottings", source: "same\nleft" };
  expect(await findTemplate(site.parts, ada.weblog, "Notes")).toMatchObject(stored);

  const conflict = await ada.submit(four, "Save", { source: "same\r\nright" });
  expect([conflict.texts("del"), conflict.texts("ins"), conflict.texts(".their-value")]).toEqual([
    ["Removed: left"],
    ["Added: right"],
    [],
  ]);
  await ada.submit(conflict, "Save");
  expect(await findTemplate(site.parts, ada.weblog, "Notes")).toMatchObject({
    ...stored,
    source: "same\nright",
  });
});
