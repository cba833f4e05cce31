import supertest from "supertest";
import { expect } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { setWeblogStanding } from "../../src/site/admin/administer-weblogs.js";
import { test } from "../support/site.js";
import { callOf, post } from "../xmlrpc/calls.js";
import { MARK, markedWeblog, requestsOf, routes } from "./public-routes.js";

test("a disabled weblog is closed on every public route, to everyone, with a warm cache", async ({
  site,
}) => {
  const ada = await markedWeblog(site);
  const people = {
    stranger: site.newVisitor(),
    user: await site.user("bo"),
    member: ada,
    admin: await site.admin(),
  };
  const givesAway = ({ html, headers }) =>
    html.includes(MARK) || /[/-]garden/.test(html) || (headers.get("location") ?? "").includes("/garden");
  async function walk(look) {
    for (const route of routes)
      for (const [address, options] of requestsOf(route))
        for (const [name, person] of Object.entries(people))
          look(route, await person.request(address, options()), `${name} at ${address}`);
  }

  const answered = new Set();
  const listing = new Set();
  await walk((route, page) => {
    if (page.status < 400 && !page.html.includes("<error>1")) answered.add(route);
    if (route.gate.admits === "siteReaders" && givesAway(page)) listing.add(route.path);
  });
  const ofWeblog = routes.filter(({ path }) => path.includes(":handle"));
  expect(ofWeblog.filter(({ gate }) => gate.admits !== "weblogReaders")).toEqual([]);
  expect(ofWeblog.filter((route) => !answered.has(route)).map(({ path }) => path)).toEqual([]);
  const ofSite = routes.filter(({ gate }) => gate.admits === "siteReaders").map(({ path }) => path);
  expect(ofSite.filter((path) => !listing.has(path))).toEqual([]);

  await setWeblogStanding(site.parts, operator, ada.weblog.id, { disabled: true });
  await walk((route, page, what) => {
    expect.soft(givesAway(page), what).toBe(false);
    if (route.turnAway) expect.soft(page.html, what).toContain("<error>1");
    else if (ofWeblog.includes(route)) expect.soft(page.status, what).toBe(404);
  });

  const target = `${site.url}page/garden/entry/tulips`;
  await supertest(site.url)
    .post("webmention")
    .type("form")
    .send({ source: "https://a.example/", target })
    .expect(400);
  expect(await post(site, callOf("pingback.ping", "https://a.example/", target))).toMatchObject({
    faultCode: 0x20,
  });
  expect(await post(site, callOf("mt.getTrackbackPings", "1"))).toMatchObject({ faultCode: 2000 });
});

test("a page is kept for each audience, and one that names its reader is kept for nobody", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const entry = await ada.publish({ title: "Tulips" });
  const bo = await site.member("bobby", ada.weblog, "author");
  const cy = await site.member("cyril", ada.weblog, "author");
  const limited = await site.member("di", ada.weblog, "limited");
  const elsewhere = await site.blogger("eve");
  const look = async (person, path = "/page/ada") => {
    const { headers, html } = await person.open(path);
    const links = ["settings", `entries/${entry.id}`, "entries/new"].filter((page) =>
      html.includes(ada.editor(page)),
    );
    return [headers.has("cache-status") ? "made" : "kept", headers.get("cache-control"), links.length];
  };

  expect(await look(bo)).toEqual(["made", "private, no-cache", 2]);
  expect(await look(cy)).toEqual(["kept", "private, no-cache", 2]);
  expect(await look(ada)).toEqual(["made", "private, no-cache", 3]);
  expect(await look(limited)).toEqual(["made", "private, no-cache", 1]);
  expect(await look(elsewhere)).toEqual(["made", "private, no-cache", 0]);
  expect(await look(site.visitor)).toEqual(["made", "no-cache", 0]);
  await site.parts.db("members").where({ userId: cy.user.id }).update({ role: "limited" });
  expect(await look(cy)).toEqual(["kept", "private, no-cache", 1]);
  await site.parts.db("members").where({ userId: cy.user.id }).update({ role: "author" });

  for (const path of [entry.url, "/"]) {
    const names = async (person) =>
      (await person.open(path)).html
        .match(/bobby|cyril/g)
        .join()
        .slice(0, 5);
    const readers = [bo, cy, bo, cy, bo, cy];
    expect(await Promise.all(readers.map(names))).toEqual(readers.map(({ user }) => user.username));
    expect((await look(bo, path))[0]).toBe("made");
  }
});
