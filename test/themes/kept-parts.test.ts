import fc from "fast-check";
import { expect, onTestFinished, vi } from "vitest";
import { updateProfile } from "../../src/accounts/profile.js";
import { saveBookmark } from "../../src/blogroll/edit-bookmarks.js";
import { addCategory, updateCategory } from "../../src/entries/categories/edit-categories.js";
import { deleteEntry } from "../../src/entries/delete-entry.js";
import { Store } from "../../src/platform/cache/store.js";
import { DAY } from "../../src/platform/clock.js";
import { chooseTheme } from "../../src/themes/custom/choose-theme.js";
import { listThemes } from "../../src/themes/installed-themes.js";
import { portable, seed } from "../comments/support.js";
import { test } from "../support/site.js";
import { designer } from "./support.js";

const INSTALLED = /^(built-in macros|templates in |theme )/;

/** Counts the parts that are found. While `isOff`, the cache knows only the installed themes, and learns nothing. */
function watchCache({ parts, entryParts }) {
  const watch = { isOff: false, partsFound: 0, entryPartsFound: 0 };
  const { peek, admit } = Store.prototype;
  vi.spyOn(Store.prototype, "peek").mockImplementation(function (key) {
    const found = watch.isOff && !INSTALLED.test(key) ? undefined : peek.call(this, key);
    if (found?.value?.steps && this === parts) watch.partsFound++;
    if (found && this === entryParts) watch.entryPartsFound++;
    return found;
  });
  vi.spyOn(Store.prototype, "admit").mockImplementation(function (stored) {
    if (!watch.isOff) admit.call(this, stored);
  });
  onTestFinished(() => vi.restoreAllMocks());
  return watch;
}

// Each is costly enough to be kept, and reads something that differs between pages or readers.
const PAD = "{% for n in range(30) %}{{ n }}{% endfor %}";
const SNIPPETS = [
  "{{ view.title }} {{ view.url }}",
  "{{ view.kind }} {{ view.category.name }}",
  "{{ viewer.loggedIn }} {{ viewer.newEntryUrl }}",
  "{% for link in getEntryLinks(3) %}{{ link.title }}{{ isCurrent(link.url) }}{% endfor %}",
  "{% for each in entries %}{{ each.title }}{{ each.commentCount }}{{ each.editUrl }}{{ each.excerpt }}{% endfor %}",
  "{{ outer }} {{ website.name }}",
  "{% set outer = view.kind %}",
  "{{ showRecentComments() }}{{ showTagCloud() }}",
  "{{ showWeblogCalendar() }}",
  "{{ showBookmarks() }}{{ showRecentEntries(3) }}",
];
const WRAPPERS = [
  (text, n) => `{% macro m${n}() %}${text}${PAD}{% endmacro %}{{ m${n}() }}`,
  (text) => `{% for once in [1] %}${text}${PAD}{% endfor %}`,
  (text, n) => `{% block b${n} %}${text}${PAD}{% endblock %}`,
];
const decoratorOf = (n) =>
  `{% set outer = entries[0].title %}{{ decorator_body }}${SNIPPETS.map((text, place) =>
    WRAPPERS[(place + n) % 3](text, place),
  ).join("|")}{{ outer }}`;

test("a page made from kept parts is the page made afresh, after any change and for any reader", async ({
  site,
}) => {
  const { parts, clock } = site;
  const ada = await designer(site, "ada");
  const bo = await site.blogger("bo");
  const readers = [site.visitor, ada, bo, await site.member("cy", ada.weblog, "limited"), await site.admin()];
  const themes = listThemes(parts).map(({ name }) => name);
  const text = (n) => `<p>Text ${n} <img src="/${n}.png" alt=""> ${"and so on ".repeat(200)}</p>`;
  const daysAgo = (days) => new Date(+clock.now() - days * DAY);
  await ada.write("_decorator", decoratorOf(0));
  for (const blogger of [ada, bo]) {
    await blogger.configure({ entriesPerPage: 3 });
    blogger.category = await addCategory(parts, await blogger.actor(), blogger.weblog, { name: "Trips" });
    blogger.entries = [];
    for (let n = 0; n < 4; n++) {
      const fields = { title: `Old ${n}`, text: text(n), tags: ["red"], publishedAt: daysAgo(n * 9) };
      if (n % 2) fields.categoryId = blogger.category.id;
      blogger.entries.push(await blogger.publish(fields));
    }
  }

  const pick = (list, n) => list[n % list.length];
  async function edit(who, n, fields) {
    const { id } = pick(who.entries, n);
    const { version, status } = await parts.db("entries").where({ id }).first();
    if (status !== "trashed") await who.save({ id, version, ...fields });
  }
  const changes = {
    post: async (who, n) => who.entries.push(await who.publish({ title: `New ${n}`, text: text(n) })),
    schedule: (who, n) => who.publish({ title: `Soon ${n}`, publishedAt: daysAgo(-0.5) }),
    addPage: (who, n) => who.publish({ title: `About ${n}`, kind: "page" }),
    edit: (who, n) => edit(who, n, { title: `Edited ${n}`, text: text(n), tags: [`tag${n}`] }),
    move: (who, n) => edit(who, n, { publishedAt: daysAgo(n % 40), categoryId: who.category.id }),
    withdraw: (who, n) => edit(who, n, { status: n % 2 ? "draft" : "published" }),
    closeComments: (who, n) => edit(who, n, { commentDays: 1 }),
    trash: async (who, n) => deleteEntry(parts, await who.actor(), who.weblog, pick(who.entries, n).id),
    comment: (who, n) => seed(who, pick(who.entries, n), [portable(n)]),
    wait: () => clock.advance(DAY),
    rename: async (who, n) =>
      updateProfile(parts, await who.actor(), { fullName: `Name ${n}`, locale: "en", timeZone: "UTC" }),
    describeCategory: async (who, n) =>
      updateCategory(parts, await who.actor(), who.weblog, who.category.id, {
        name: n % 2 ? "Trips" : "trips",
        description: `About ${n}`,
      }),
    bookmark: async (who, n) =>
      saveBookmark(parts, await who.actor(), who.weblog, { name: `Link ${n}`, url: "https://example.org/" }),
    settings: (who, n) => who.configure({ title: `Title ${n}`, locale: pick(["en", "de"], n) }),
    timeZone: (who, n) => who.configure({ timeZone: pick(["UTC", "Pacific/Honolulu"], n) }),
    siteName: (_, n) => site.configure({ "site.name": `Site ${n}` }),
    theme: async (_, n) =>
      (bo.weblog = await chooseTheme(parts, await bo.actor(), bo.weblog, pick(themes, n))),
    template: (_, n) => ada.write("_decorator", decoratorOf(n)),
  };
  const pagesOf = ({ weblog: { handle }, entries }) => [
    ...["", "?catname=/Trips", "/203004", "/tags/red", "/nowhere", "/search?q=text"].map(
      (path) => `/page/${handle}${path}`,
    ),
    ...entries.slice(0, 4).map(({ url }) => url),
    ...["rss", "atom", "json"].map((format) => `/${format}/${handle}`),
    `/rss/${handle}?excerpts=true`,
    "/atom",
  ];

  const watch = watchCache(parts.cache);
  let visits = 0;
  // A new `v` passes the cache of whole pages.
  const read = async (reader, path) =>
    (await reader.open(`${path}${path.includes("?") ? "&" : "?"}v=${++visits}`)).html;
  expect(await read(site.visitor, "/page/ada")).toContain("012345");
  const names = Object.keys(changes);
  const number = fc.nat(9999);
  const step = fc.tuple(number, fc.array(fc.tuple(number, number), { minLength: 5, maxLength: 5 }));
  const steps = fc.sample(fc.noBias(step), { seed: 18, numRuns: names.length * 2 });
  for (const [round, [n, picks]] of steps.entries()) {
    const who = round < names.length ? ada : bo;
    const pages = pagesOf(who);
    const wanted = [[0, 0], ...picks].map(([reader, page]) => [pick(readers, reader), pick(pages, page)]);
    // The first reading teaches what a part reads, and the second keeps it.
    for (const [reader, path] of [...wanted, ...wanted]) await read(reader, path);
    await changes[pick(names, round)](who, n);
    for (const [reader, path] of wanted) {
      const kept = await read(reader, path);
      watch.isOff = true;
      expect(kept, `${path} after ${pick(names, round)}`).toBe(await read(reader, path));
      watch.isOff = false;
    }
  }
  expect(watch.partsFound).toBeGreaterThan(1000);
  expect(watch.entryPartsFound).toBeGreaterThan(100);
}, 60_000);
