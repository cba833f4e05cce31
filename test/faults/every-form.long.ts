import { expect, onTestFinished, vi } from "vitest";
import { features } from "../../src/cli/features.js";
import { destinationOf } from "../../src/platform/forms/typed-forms.js";
import { addressOf, watchTables } from "../permissions/garden.js";
import { WEBLOG } from "../permissions/policy.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { busySite, FEED, rememberRows } from "../forms/busy-site.js";

vi.setConfig({ testTimeout: 240_000 });

const routes = features.flatMap((feature) => feature.routes ?? []);
const nameOf = ({ path }) => path.replace(WEBLOG, "~");

/** The routes that take a POST and are not tried here. */
const EXEMPT = {
  "~entry-preview": "It changes nothing.",
  "~templates/:id/preview": "It changes nothing.",
  "/admin/sign-on/test": "It changes nothing.",
  "/admin/users/roster/preview": "It changes nothing.",
  "/admin/users/roster/upload": "It changes nothing.",
  "/editor/teams/:team/members/roster/preview": "It changes nothing.",
  "/editor/teams/:team/members/roster/upload": "It changes nothing.",
  "~spelling/check": "It changes nothing.",
  "~spelling/suggest": "It changes nothing.",
  "~spelling/learn": "A script's call, which adds a word to a set.",
  "~autosave": "A script's call, which counts its edits. The tests of entries send it twice, and late.",
};

/** The buttons that are done, and leave every table as it was. */
const CHANGE_NO_ROW = /check=spelling|method=preview|test-mail|security\/sign-on|\/trackback$/;

/** The buttons that only lead to a question, whose own form is tried. */
const ASK_FIRST = /^\/admin\/users\/many action=(codes|delete)$/;

/** Free text, which is given a new value wherever it stands. */
const WORDS =
  /^(name|title|fullName|description|text|content|note|css|source|word|newTag|site\.name|planet\.title)$/;

/** What else a form needs, by the field's name or by `ROUTE FIELD`. */
const needs = ({ web, codeOf }, fields) => ({
  ...Object.fromEntries(
    [
      "password",
      "passwordAgain",
      "currentPassword",
      "passwordForEmail",
      "passwordForClient",
      "passwordFor-oidc",
    ].map((name) => [name, PASSWORD]),
  ),
  "/admin/users/:id password": "",
  "/login username": "ada",
  "/editor/profile/email email": "new@example.org",
  "/register/address username": "hal",
  "/register/address email": "new@example.org",
  "/register email": "new@example.org",
  "/admin/users/new email": "new@example.org",
  "/admin/users/:id/delete username": "gil",
  "~members/invite username": "eve",
  "/editor/teams/:team/members/invite username": "eve",
  "~settings/delete handle": "garden",
  "/editor/create-weblog handle": "weeds",
  "/admin/users/:id/weblog handle": "weeds",
  "/admin/planet/subscriptions feedUrl": `${web.url}/other`,
  "/login/forgot account": "ada",
  "/register/resend account": "hal",
  username: "newcomer",
  url: `${web.url}/weed`,
  trackbackUrl: `${web.url}/trackback`,
  code: codeOf(fields.get("_secret")?.split(".")[0]),
});

const buttonsOf = (page) =>
  page.all("button").filter(({ attribs }) => attribs.type !== "button" && !("hidden" in attribs));

/** The page's forms that post to the editor, one for each thing that its buttons can do. */
function formsOn(site, page) {
  const forms = new Map();
  for (const button of buttonsOf(page)) {
    const form = page.formOf(button);
    const route = form?.method === "POST" && destinationOf(site.parts, form.action)?.route;
    if (!route || nameOf(route) in EXEMPT) continue;
    const { name, value } = button.attribs;
    const key = [
      nameOf(route),
      /\/new$/.test(form.action) && "new",
      name && `${name}=${value.split(" ")[0]}`,
    ];
    const label = key.filter(Boolean).join(" ");
    if (!forms.has(label) && !ASK_FIRST.test(label)) forms.set(label, { ...form, route });
  }
  return forms;
}

/** Fills in a form with `words`, or where it takes none, chooses something else. Tells which fields that changed. */
function fillIn(busy, { route, fields, controls }, words) {
  const changed = [];
  const onPage = new Set(fields.keys());
  const given = needs(busy, fields);
  const editable = controls.filter(
    ({ attribs }) => attribs.name && attribs.type !== "hidden" && !("readonly" in attribs),
  );
  for (const { attribs } of editable) {
    const { name, type, value } = attribs;
    const needed = given[`${nameOf(route)} ${name}`] ?? (fields.get(name) ? undefined : given[name]);
    if (needed !== undefined) fields.set(name, needed);
    else if (words && WORDS.test(name)) changed.push(name);
    else if (type === "checkbox" && !/^(all|folderIds)$/.test(name) && !onPage.has(name))
      fields.append(name, value);
  }
  for (const name of changed) fields.set(name, words);
  if (!words || changed.length > 0) return changed;
  const choices = editable.flatMap((control) =>
    control.name === "select" ? control.children.map((option) => [control, option]) : [[control, control]],
  );
  const [control, choice] =
    choices.find(
      ([{ attribs }, each]) =>
        (each.name === "option" || /radio|checkbox/.test(attribs.type)) &&
        !/^(all|folderIds)$/.test(attribs.name) &&
        !fields.getAll(attribs.name).includes(each.attribs.value),
    ) ?? [];
  if (!control) return [];
  fields[control.attribs.type === "checkbox" ? "append" : "set"](control.attribs.name, choice.attribs.value);
  return [control.attribs.name];
}

function send(person, page, { action, fields, hasFiles }) {
  const body = hasFiles ? new FormData() : fields;
  if (hasFiles) {
    const opml = '<opml><body><outline text="Weed" xmlUrl="http://elsewhere.example/feed"/></body></opml>';
    body.append("file", new Blob([/import/.test(action) ? opml : FEED]), "weed.txt");
    for (const [name, value] of fields) body.append(name, value);
  }
  return person.request(action, {
    method: "POST",
    body,
    headers: { Referer: new URL(page.url, person.url).href },
  });
}

const answerOf = (page) => ({
  status: page.status,
  location: page.headers.get("location"),
  notices: page.headers
    .getSetCookie()
    .find((cookie) => cookie.startsWith("platen_notices"))
    ?.split(";")[0],
  text: page.text,
});

test("every form acts once when it is sent twice, and an older copy of it undoes nothing", async ({
  startSite,
}) => {
  const busy = await busySite(startSite);
  const { site, people } = busy;
  onTestFinished(() => void vi.restoreAllMocks());
  const personFor = ({ gate }) =>
    ({ anyone: people.stranger, globalAdmin: people.root, teamLeader: people.leader })[gate.needs] ??
    people.ada;
  const pages = [
    ...busy.pages,
    { person: people.ada, open: () => people.ada.open("/logout") },
    ...routes
      .filter(({ show, path }) => show && !path.endsWith("/export"))
      .map((route) => ({ person: personFor(route), open: () => personFor(route).open(addressOf(route)) })),
  ];
  const tables = await watchTables(site, (_, table) => !/^(sent_forms|rate_limits)$/.test(table) && "true");
  const restore = await rememberRows(site);
  const tried = new Set();
  const edited = [];

  async function tryForm({ person, open }, label) {
    const check = (value, what) => expect.soft(value, `${label}: ${what}`);
    const copies = await Promise.all([open(), open(), open()]);
    const [form, untouched, rival] = copies.map((page) => formsOn(site, page).get(label));
    const shown = new URLSearchParams(form.fields);
    const changed = fillIn(busy, form, "Weed");
    const submit = vi.spyOn(form.route, "submit").mockClear();
    const before = await tables();

    const answers = (await Promise.all([1, 2].map(() => send(person, copies[0], form)))).map(answerOf);
    const after = await tables();
    answers.push(answerOf(await send(person, copies[0], form)));
    check(answers[0].status, answers[0].text.slice(0, 900)).toBeLessThan(400);
    check(submit.mock.calls.length, "the times that it was carried out").toBe(1);
    check(answers, "its answers").toEqual([answers[0], answers[0], answers[0]]);
    check(JSON.stringify(after) !== JSON.stringify(before), "whether it changed a row").toBe(
      !CHANGE_NO_ROW.test(label),
    );
    check(await tables(), "the rows after a reload").toEqual(after);

    // A form edits something if its page now shows what was sent.
    const showing = async () => {
      const fields = formsOn(site, await open()).get(label)?.fields;
      return changed.filter((name) => fields?.getAll(name).join() === form.fields.getAll(name).join());
    };
    const stored = changed.length > 0 ? await showing() : [];
    fillIn(busy, untouched, stored.length > 0 ? undefined : "Weed");
    check((await send(person, copies[1], untouched)).status, "an older copy").toBeLessThan(500);
    if (stored.length === 0) return;
    edited.push(label);
    check(await showing(), "what stays after an older copy").toEqual(stored);
    check(unguardedFields(form, shown), "the fields that an older copy could undo").toEqual([]);
    if (!WORDS.test(stored[0])) return;
    fillIn(busy, rival, "Thistle");
    const conflict = await send(person, copies[2], rival);
    check([conflict.status, /Weed/.test(conflict.text), /Thistle/.test(conflict.html)], "a conflict").toEqual(
      [409, true, true],
    );
  }

  for (const page of pages) {
    for (const label of formsOn(site, await page.open()).keys()) {
      if (tried.has(label)) continue;
      tried.add(label);
      const cookies = new Map(page.person.cookies);
      await tryForm(page, label);
      page.person.cookies = cookies;
      await restore();
    }
  }
  const reached = new Set([...tried].map((label) => label.split(" ")[0]));
  const others = routes.filter((route) => route.submit && !reached.has(nameOf(route))).map(nameOf);
  expect(others.sort()).toEqual(Object.keys(EXEMPT).sort());
  expect(edited).toEqual(
    expect.arrayContaining(["/admin/configuration", "~members", "~entries/:id status=draft"]),
  );
  expect(edited.length).toBeGreaterThanOrEqual(20);
});

/** The fields that a form shows without saying so. An entry's version stands for its words. */
function unguardedFields({ controls }, fields) {
  const known = fields.has("_basis")
    ? { ...JSON.parse(fields.get("_basis")).settings, title: 1, summary: 1, text: 1, format: 1 }
    : JSON.parse(
        Buffer.from(fields.get("_shown")?.split(".")[0] ?? "", "base64url").toString() || "[0,{}]",
      )[1];
  return controls
    .filter(({ attribs: { name, type } }) => name && !/hidden|password/.test(type) && !(name in known))
    .map(({ attribs }) => attribs.name)
    .filter((name) => !/^(previewOn|note)$/.test(name));
}
