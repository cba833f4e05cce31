import { expect } from "vitest";
import { fastHash } from "../../src/accounts/passwords.js";
import { groupNamed } from "../../src/planet/groups/edit-groups.js";
import { operator } from "../../src/platform/actor.js";
import { addressOf, plantGarden } from "../permissions/garden.js";
import { axeSource, COLOUR_RULES, overhang, seriousFaults, WCAG } from "../support/access.js";
import { test } from "../support/browser.js";

/** The garden, with a row for the pages that it leaves without one. Its admin is a global admin too. */
async function fullSite(site) {
  const { admin } = (await plantGarden(site)).people;
  const { db } = site.parts;
  const userId = admin.user.id;
  await db("users").where({ id: userId }).update({ isAdmin: true });
  await db("pingTargets").insert({ id: 2, name: "Index", url: site.url });
  await db("heldForms").insert({
    userId,
    url: "/editor",
    fields: '[["text", "Tulips"]]',
    createdAt: site.clock.now(),
  });
  const link = { userId, email: admin.user.email, expiresAt: new Date("2031-01-01") };
  await db("accountLinks").insert([
    { ...link, purpose: "reset", hash: fastHash("1") },
    { ...link, purpose: "confirm", hash: fastHash("2") },
    { ...link, purpose: "invite", hash: fastHash("3") },
    { ...link, purpose: "once", hash: fastHash("4") },
  ]);
  await db("mailInvitations").insert({
    hash: fastHash("1"),
    email: "far@example.org",
    teamId: 1,
    role: "member",
    inviterId: userId,
    expiresAt: link.expiresAt,
  });
  await site.configure({ "planet.enabled": true });
  await site.runTask("planet-sync");
  await groupNamed(site.parts, operator, "Friends");
  return admin;
}

/** Hundreds of time zones, or of macros, would cost axe seconds and show it nothing new. */
function dropRepeats() {
  const repeats = "option:nth-child(n + 9), .macro-list:nth-of-type(n + 2)";
  for (const each of document.querySelectorAll(repeats)) each.remove();
}

/** Where row 1 does not suit the page. */
const otherIds = {
  "/admin/ping-targets/:id": 2,
  "/admin/users/:id/delete": 2,
  "/register/confirm/:token": 2,
  "/login/invitation/:token": 3,
  "/login/once/:token": 4,
};

test("every page of the editor is accessible in light and dark, fits a phone and logs no error", async ({
  site,
  openBrowser,
}) => {
  const admin = await fullSite(site);
  const phone = { viewport: { width: 375, height: 800 } };
  const member = await openBrowser(admin, phone);
  const stranger = await openBrowser(site.visitor, phone);
  const faults = [];
  for (const page of [member, stranger]) {
    await page.addInitScript(axeSource);
    page.on("console", (line) => line.type() === "error" && faults.push(`${page.url()}: ${line.text()}`));
    page.on("pageerror", (error) => faults.push(`${page.url()}: ${error.message}`));
  }

  const seen = new Set();
  for (const route of site.parts.features.flatMap(({ routes = [] }) => routes).filter(({ show }) => show)) {
    const [person, page] = route.gate.needs === "anyone" ? [site.visitor, stranger] : [admin, member];
    const answer = await person.open(addressOf(route, "garden", otherIds[route.path]));
    // Some routes give data or a download, and some lead to another's page.
    if (!answer.headers.get("content-type")?.startsWith("text/html") || seen.has(answer.url)) continue;
    seen.add(answer.url);

    const note = (how, found) => faults.push(...found.map((fault) => `${route.path} ${how}: ${fault}`));
    await page.emulateMedia({ colorScheme: "light" });
    await page.goto(answer.url);
    // The editors for entries and templates load after their page.
    if (/\/(writing|template-editor)\.js/.test(answer.html))
      await page.locator("[contenteditable]").first().waitFor();
    if ((await overhang(page)) > 0) note("at 375 px", ["scrolls sideways"]);
    await page.evaluate(dropRepeats);
    note("light", await seriousFaults(page, WCAG));
    await page.emulateMedia({ colorScheme: "dark" });
    note("dark", await seriousFaults(page, COLOUR_RULES));
  }
  expect(faults).toEqual([]);
  expect(seen.size).toBeGreaterThan(50);
}, 270_000);
