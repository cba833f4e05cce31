import { DomUtils } from "htmlparser2";
import { expect } from "vitest";
import { sql } from "../../src/platform/database/sql.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { editorRoutes, ODD_VALUES, parametersOf, publicRoutes, siteToCrawl, watchReads } from "./crawl.js";

const ODD_JSON = [null, { a: 1 }, [[1]], 1e300, "\ud800"];

/** Gives a function that puts every table back as it is now. */
async function keepTables({ db, settings, cache }) {
  const tables = await sql(
    db,
    `select table_name as name, string_agg(quote_ident(column_name), ', ') as columns from information_schema.columns
     join pg_tables on tablename = table_name and schemaname = table_schema
     where table_schema = current_schema and is_generated = 'NEVER' group by 1`,
  );
  const forEach = (statement) => tables.map(statement).join(";");
  await db.raw(`create schema kept; ${forEach(({ name }) => `create table kept.${name} as table ${name}`)}`);
  await db.raw(`create procedure kept.restore() language plpgsql as $$ begin
    set local session_replication_role = replica;
    ${forEach(({ name, columns }) => `delete from ${name}; insert into ${name} (${columns}) select ${columns} from kept.${name}`)};
    end $$`);
  return async () => {
    await db.raw("call kept.restore()");
    await settings.reload();
    cache.outdate("all");
  };
}

/** What each form on these pages sends, by its address, with every box ticked and the needed fields filled. */
function formsOn(pages) {
  const forms = new Map();
  for (const page of pages) {
    for (const { attribs } of page.all("input")) {
      if (attribs.type === "checkbox") attribs.checked = "";
      if ("required" in attribs)
        attribs.value ||=
          { password: PASSWORD, email: "fay@example.org", url: "https://example.org/" }[attribs.type] ??
          "weeds";
    }
    const buttons = page
      .all("button")
      .filter(({ attribs }) => attribs.type !== "button" && !("hidden" in attribs));
    for (const text of new Set(
      buttons.map((each) => DomUtils.textContent(each).replace(/\s+/g, " ").trim()),
    )) {
      const { method, action, fields } = page.form(text);
      for (const name of ["title", "content"]) if (fields.get(name) === "") fields.set(name, "weeds");
      fields.delete("_token");
      if (method === "POST") forms.set(action.split(/[?#]/)[0], fields);
    }
  }
  return forms;
}

test("no odd value in any field of any form, and no odd body, makes a request fail", async ({ site }) => {
  const { admin, visitor, addressOf, send, expectNoFaults } = await siteToCrawl(site);
  const routes = editorRoutes(site.parts);
  const pages = [await send(visitor, addressOf("/page/:handle/entry/:anchor"))];
  for (const { path, show, gate } of routes)
    if (show) pages.push(await send(gate.needs === "anyone" ? visitor : admin, addressOf(path)));
  const forms = formsOn(pages);
  const restore = await keepTables(site.parts);
  const tally = { sent: 0, accepted: 0 };

  async function post(person, ...request) {
    const cookies = new Map(person.cookies);
    const { status } = await send(person, ...request);
    person.cookies = cookies;
    tally.sent++;
    if (status < 400) tally.accepted++;
    if (status < 400 || status === 429) await restore();
  }

  async function crawl(people, path, names) {
    const address = addressOf(path);
    const fields = forms.get(address) ?? new URLSearchParams();
    for (const person of [visitor, admin]) {
      await post(person, address, String(fields));
      for (const body of ["[]", '{"cut']) await post(person, address, body, "application/json");
      for (const type of [
        "text/plain",
        "multipart/form-data; boundary=x",
        "application/x-www-form-urlencoded; charset=no",
      ])
        await post(person, address, "--x\r\n%", type);
    }
    for (const person of people) {
      for (const name of parametersOf(path).filter((each) => each !== "handle"))
        for (const value of ODD_VALUES)
          await post(person, addressOf(path, { [name]: value }), String(fields));

      // The settings are fields of a few kinds, which one function reads, so each gets only some of the values.
      const all = [...new Set([...fields.keys(), ...names])];
      const step = Math.ceil(all.length / 15);
      for (const [place, name] of all.entries()) {
        const some = (values) => values.filter((_, index) => (index + place) % step === 0);
        const others = new URLSearchParams([...fields].filter(([each]) => each !== name));
        for (const value of [...some(ODD_VALUES), `1&${name}=2`])
          await post(person, address, `${others}&${name}=${value}`);
        for (const value of some(ODD_JSON))
          await post(
            person,
            address,
            JSON.stringify({ ...Object.fromEntries(others), [name]: value }),
            "application/json",
          );
      }
    }
  }

  for (const route of routes.filter(({ submit }) => submit)) {
    const names = new Set();
    watchReads(route, "submit", "body", names);
    await crawl([route.gate.needs === "anyone" ? visitor : admin], route.path, names);
  }
  for (const { path, method } of publicRoutes(site.parts))
    if (["post", "all"].includes(method))
      await crawl([visitor], path, ["url", "title", "excerpt", "source", "target"]);

  console.log(`${tally.sent} forms were sent, and ${tally.accepted} accepted`);
  expectNoFaults();
  expect(tally.accepted).toBeGreaterThan(tally.sent / 10);
});
