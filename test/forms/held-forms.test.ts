import { expect } from "vitest";
import { setPassword } from "../../src/accounts/profile.js";
import { operator } from "../../src/platform/actor.js";
import { DAY } from "../../src/platform/clock.js";
import { test } from "../support/site.js";
import { designer } from "../themes/support.js";

const held = (site) => site.parts.db("heldForms");
const expire = (site) => site.parts.db("sessions").delete();

test("every one of a dozen forms is kept for as long as it takes, and each leads to the next", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const forms = [];
  for (let tab = 0; tab < 12; tab++) forms.push(await ada.open(ada.editor("entries/new")));
  await expire(site);
  for (const [tab, form] of [...forms.entries(), [0, forms[0]]])
    expect((await ada.submit(form, "Save as Draft", { title: `Tab ${tab}` })).text).toContain("is safe");
  site.clock.advance(90 * DAY);
  await site.runTask("tidy");

  let page = await ada.logIn("ada");
  expect(await ada.read("/editor")).toContain("12 texts that you sent after your login had ended");
  for (let left = 12; left > 0; left--) {
    const sent = await ada.submit(page, "Send it now");
    expect(Boolean(sent.link("Look at the next"))).toBe(left > 1);
    if (left > 1) page = await ada.open(sent.link("Look at the next"));
  }
  expect(await site.parts.db("entries").pluck("title")).toHaveLength(12);
});

test("a form for which there is no room is not called safe, and comes back as typed", async ({ site }) => {
  const ada = await site.blogger("ada");
  const form = await ada.open(ada.editor("entries/new"));
  await expire(site);
  const row = { userId: ada.user.id, url: form.url, fields: "[]", createdAt: site.clock.now() };
  await held(site).insert(Array(100).fill(row));

  const page = await ada.submit(form, "Save as Draft", { title: "One too many", text: "Its words" });
  expect(page.text).toMatch(/could not be kept.*One too many.*Its words/);
  expect(page.text).not.toContain("is safe");
  expect(page.link("Login")).toBe("/login");
});

test("the page says what will be sent, where, and what it will do", async ({ site }) => {
  const ada = await designer(site);
  const entry = await ada.saveDraft({ title: "Tulips" });
  const { id } = await ada.write("Colophon", "Old");
  const entryForm = await ada.open(entry.editUrl);
  const templateForm = await ada.open(ada.editor(`templates/${id}`));
  await ada.submit("/logout", "Logout");
  await ada.submit(templateForm, "Save", { source: "{{oneword}}" });
  await ada.submit(entryForm, "Post to Weblog", {
    text: `${"Long. ".repeat(1000)}The end.`,
    anchor: "moved",
  });

  const first = await ada.logIn("ada");
  expect(first.text).toMatch(/an entry of the weblog ada, and posts it.*Tulips.*The end\..*Anchor ?moved/);
  expect(first.link(entry.editUrl)).toBe(entry.editUrl);
  expect((await ada.submit(first, "Discard it")).text).toMatch(/a template of the weblog ada.*{{oneword}}/);
});

test("only writing is held, and what an earlier version held of other forms cannot be sent", async ({
  site,
}) => {
  const root = await site.admin();
  const { user } = await site.user("bo");
  const form = await root.open(`/admin/users/${user.id}`);
  await root.submit("/logout", "Logout");
  const answer = await root.submit(form, "Save", { isAdmin: true, fullName: "Bo Peep" });
  expect([answer.status, await held(site)]).toEqual([401, []]);
  expect(answer.text).toMatch(/nothing was changed.*Bo Peep/);

  const fields = JSON.stringify([["isAdmin", "true"]]);
  await held(site).insert({ userId: root.user.id, url: form.url, fields, createdAt: site.clock.now() });
  const page = await root.logIn("root");
  expect(page.text).toMatch(/isAdmin ?true/);
  expect(page.texts("button")).toEqual(["Discard it"]);
});

test.for([
  [
    "a password that was reset",
    (ada) => setPassword(ada.site.parts, operator, ada.user.id, { password: "a new password" }),
  ],
  ["Security's End", (ada) => ada.submit("/editor/security", "End All Other Sessions")],
])("a login that was ended by %s plants nothing", async ([, endIt], { site }) => {
  const ada = await site.blogger("ada");
  const thief = site.newVisitor();
  await thief.logIn("ada");
  const form = await thief.open(ada.editor("entries/new"));
  await endIt(ada);

  const answer = await thief.submit(form, "Post to Weblog", { title: "Cheap pills" });
  expect([answer.status, await held(site)]).toEqual([401, []]);
  expect(answer.text).toContain("Cheap pills");
});

test("the page names what is replaced, says when the form came, and labels its fields", async ({ site }) => {
  const ada = await designer(site);
  const live = await ada.publish({ title: "Tulips <b>" });
  const draft = await ada.saveDraft({ title: "Roses" });
  const { id } = await ada.write("Colophon", "Old");
  const forms = [];
  for (const url of [live.editUrl, draft.editUrl, ada.editor(`templates/${id}`), ada.editor("entries/new")])
    forms.push(await ada.open(url));
  await expire(site);
  await ada.submit(forms[0], "Post to Weblog", { title: "Renamed", text: "New words" });
  await ada.submit(forms[1], "Save as Draft", { title: "Thorns" });
  await ada.submit(forms[2], "Save", { name: "Imprint" });
  await ada.submit(forms[3], "Save as Draft", { title: "Fresh" });
  site.clock.advance(DAY);
  expect((await ada.logIn("ada")).text).not.toContain("replaces");

  const menu = await ada.open("/editor");
  const page = await ada.open(menu.link("Entry: Renamed"));
  expect(page.text).toContain(
    "It replaces the present text of the entry “Tulips <b>”, which readers see now.",
  );
  expect(page.text).toContain("You sent this on May 1, 2030, 8:00 AM");
  expect(page.text).toMatch(/Title ?Renamed Content ?New words/);
  expect(await ada.read(page.link("Entry: Thorns"))).toContain("the present text of the entry “Roses”.");
  expect(await ada.read(menu.link("Template: Imprint"))).toContain(
    "of the template “Colophon”, which readers",
  );
  expect(await held(site)).toHaveLength(4);
});

test("an entry that the user may not open is neither named nor linked", async ({ site }) => {
  const secret = await (await site.blogger("bo")).saveDraft({ title: "Secret plan" });
  const ada = await site.blogger("ada");
  const fields = JSON.stringify([["text", "My words"]]);
  for (const url of [secret.editUrl, ada.editor(`entries/${secret.id}`)]) {
    await held(site).insert({ userId: ada.user.id, url, fields, createdAt: site.clock.now() });
    const page = await ada.open((await ada.open("/editor")).link("Entry"));
    expect(page.text).toMatch(/cannot be sent.*My words/);
    expect(page.html).not.toContain("Secret plan");
    expect(page.link(url)).toBeUndefined();
  }
});

test("a form without writing is not called safe words, and its address is no link", async ({ site }) => {
  const ada = await site.blogger("ada");
  const url = ada.editor("settings/client-category");
  await held(site).insert({ userId: ada.user.id, url, fields: "[]", createdAt: site.clock.now() });
  await expire(site);
  const page = await ada.logIn("ada");
  expect(page.texts("h1")).toEqual(["A form was not sent"]);
  expect(page.text).toContain(url);
  expect(page.link(url)).toBeUndefined();
});

test("a refused form shows its writing first, and folds all the rest away", async ({ site }) => {
  const ada = await site.blogger("ada");
  const entry = await ada.open(ada.editor("entries/new"));
  const settings = await ada.open(ada.editor("settings"));
  await setPassword(site.parts, operator, ada.user.id, { password: "a new password" });

  const typed = { title: "1984", text: "<b>Words</b>", publishedAt: "2031-01-01T00:00" };
  const page = await ada.submit(entry, "Post to Weblog", typed);
  expect(page.texts("label")).toEqual(["Title", "Content"]);
  expect(page.texts("textarea")).toEqual(["1984", "<b>Words</b>"]);
  expect(page.texts("details").join()).toMatch(/requestKey.*2031-01-01T00:00/);
  expect(page.all("details")[0].attribs.open).toBeUndefined();

  const other = await ada.submit(settings, "Update Weblog Settings", {
    title: "Garden",
    description: "庭の日記",
  });
  expect(other.texts("textarea")).toEqual(expect.arrayContaining(["Garden", "庭の日記"]));
  expect(other.texts("textarea")).not.toContain("true");
  expect(other.texts("details").join()).toContain("timeZone");
});
