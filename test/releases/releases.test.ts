import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TOTP } from "otpauth";
import { describe, expect } from "vitest";
import { MINUTE } from "../../src/platform/clock.js";
import { packagePath } from "../../src/platform/paths.js";
import { restoreBackup } from "../../src/backup/restore-backup.js";
import { dumpRows } from "../../src/backup/tables.js";
import { test } from "../support/site.js";
import { entriesOf, importPath, unzip } from "../transfer/exports.js";
import { callOf, post } from "../xmlrpc/calls.js";
import { answerAt } from "./answers.js";
import { publicSurface } from "./surface.js";

const top = packagePath("test/releases");
const releases = readdirSync(top).filter((name) => /^[0-9a-f]{7}$/.test(name));

/** Their rows have become jobs, and are looked for there. */
const MOVED_TABLES = ["ping_queue", "scheduled_pings"];
const MOVED_COLUMNS = { imports: "attempts" };

const sortedLines = (text) => text.split("\n").filter(Boolean).sort();

describe.each(releases)("the release %s", (release) => {
  const file = (name) => join(top, release, name);
  const { now, logins, answers } = JSON.parse(readFileSync(file("site.json"), "utf8"));

  async function restore(site) {
    site.clock.set(now);
    await restoreBackup(site.parts, file("backup.zip"));
  }

  test("offers nothing that has gone since", async ({ site }) => {
    const offered = new Set(await publicSurface(site));
    const released = sortedLines(readFileSync(file("surface.txt"), "utf8"));
    expect(released.length).toBeGreaterThan(900);
    expect(released.filter((line) => !offered.has(line))).toEqual([]);
  });

  test("has a backup of which every row comes back as it was", async ({ site }) => {
    await restore(site);
    const files = await unzip(readFileSync(file("backup.zip")));
    await site.parts.db.transaction(async (db) => {
      await db.raw("set local datestyle = iso; set local timezone = 'UTC'");
      for (const table of JSON.parse(files["manifest.json"]).tables) {
        if (MOVED_TABLES.includes(table.name)) continue;
        const moved = table.columns.indexOf(MOVED_COLUMNS[table.name]);
        const kept = (list) => list.filter((_, index) => index !== moved);
        const stored = sortedLines(files[`tables/${table.name}.jsonl`].toString()).map((line) =>
          JSON.stringify(kept(JSON.parse(line))),
        );
        let restored = "";
        for await (const line of dumpRows(db, { ...table, columns: kept(table.columns) })) restored += line;
        expect(stored, table.name).not.toEqual([]);
        expect(sortedLines(restored), table.name).toEqual(expect.arrayContaining(stored));
      }
    });
  });

  test("has a backup whose waiting pings and scheduled entries are jobs now", async ({ site }) => {
    await restore(site);
    const jobs = site.parts
      .db("jobs")
      .whereIn("queue", ["pings", "scheduled-entries"])
      .orderBy(["queue", "runAt"]);
    expect(await jobs).toMatchObject([
      {
        queue: "pings",
        payload: { weblogId: 1, targetId: 2 },
        lane: expect.stringMatching(/^127\.0\.0\.1:\d+$/),
      },
      { queue: "scheduled-entries", payload: { id: 4 }, runAt: new Date("2030-12-31T15:00Z") },
      { queue: "scheduled-entries", payload: { id: 12 }, runAt: new Date("2031-02-01T10:00Z") },
    ]);
  });

  test("has a backup whose addresses, feed ids and files are as readers knew them", async ({ site }) => {
    await restore(site);
    // An Atom feed's own id comes first. Where that was no valid URN, it has been corrected.
    const corrected = (id, index) =>
      index === 0 && id.includes("#") ? expect.stringMatching(/^urn:uuid:[\da-f-]{36}$/) : id;
    for (const [address, answer] of Object.entries(answers)) {
      const expected = address.startsWith("/atom") ? { ...answer, ids: answer.ids.map(corrected) } : answer;
      expect.soft(await answerAt(site, address), address).toEqual(expected);
    }
  });

  test("has a backup whose people get in as they did, and go on writing", async ({ site }) => {
    await restore(site);
    const ada = Object.assign(site.newVisitor(), { cookies: new Map(logins.cookies) });
    const posted = await ada.submit("/editor/weblogs/garden/entries/new", "Post to Weblog", {
      title: "Again",
    });
    expect(posted.text).toContain("is published");
    expect(await ada.read("/editor/weblogs/garden/entries/1/revisions")).toContain("mk9earlier");

    expect(await post(site, callOf("blogger.getUsersBlogs", "", "ada", logins.appPassword))).toHaveLength(1);

    const bo = site.newVisitor();
    expect((await bo.logIn("bo")).text).toContain("mk9held words");

    site.clock.advance(MINUTE);
    const cy = site.newVisitor();
    const code = new TOTP({ secret: logins.totpSecret }).generate({ timestamp: +site.clock.now() });
    expect((await cy.submit(await cy.logIn("cy"), "Login", { code })).text).toContain("Logged in as cy");
  });

  test("has an export that makes the same weblog as its backup holds", async ({ site, startSite }) => {
    await restore(site);
    const elsewhere = await startSite();
    elsewhere.clock.set(now);
    const ada = await elsewhere.blogger("ada", { weblog: "garden" });
    await elsewhere.configure({ "site.absoluteUrl": "https://blogs.example" });
    expect(await importPath(ada, file("export.zip"))).toMatchObject({ skipped: [], problems: [] });

    const written = async (site) =>
      Object.values(await entriesOf({ site, weblog: { id: 1 } }))
        .filter(({ status }) => status !== "trashed")
        .map(({ uuid, anchor, kind, status, title, summary, text, format, tags, category, publishedAt }) => ({
          ...{ uuid, anchor, kind, status, title, summary, text, format, tags, category, publishedAt },
        }))
        .sort((a, b) => a.anchor.localeCompare(b.anchor));
    expect(await written(elsewhere)).toEqual(await written(site));

    // The feed's own id is the new weblog's, and categories are numbered anew.
    const ofEntries = ({ ids, ...answer }, address) => ({
      ...answer,
      ids: address.startsWith("/atom") ? ids?.slice(1) : ids,
    });
    for (const [address, answer] of Object.entries(answers)) {
      if (!/garden|cats/.test(address)) continue;
      expect
        .soft(ofEntries(await answerAt(elsewhere, address), address), address)
        .toEqual(ofEntries(answer, address));
    }
  });
});
