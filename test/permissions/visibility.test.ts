import { expect, vi } from "vitest";
import { operator } from "../../src/platform/actor.js";
import { announceChange } from "../../src/platform/cache/changes.js";
import { changeRoles } from "../../src/weblogs/members/membership.js";
import { test } from "../support/site.js";
import { Visitor } from "../support/visitor.js";
import { MARK, markedWeblog, requestsOf, routes } from "./public-routes.js";

vi.setConfig({ testTimeout: 240_000 });

const EVERYONE = ["stranger", "user", "reader", "removed", "admin"];

// From the manual: who reads, and who finds it in the site's search. Only a public weblog is in the site's lists.
const CASES = [
  { visibility: "unlisted", read: EVERYONE, search: ["reader"], listed: [] },
  { visibility: "users", read: EVERYONE.slice(1), search: EVERYONE.slice(1), listed: [] },
  { visibility: "members", read: ["reader", "admin"], search: ["reader", "admin"], listed: [] },
  {
    visibility: "public",
    site: "users",
    ...Object.fromEntries(["read", "search", "listed"].map((key) => [key, EVERYONE.slice(1)])),
  },
];

/** In a redirect, an entry's anchor gives it away. */
const givesAway = ({ html, headers }) =>
  html.includes(MARK) || /entry\/cats/.test(headers.get("location") ?? "");

/** Notices arrive in order, so a server that has this one has had all before it. */
async function heardBy({ parts: { cache } }, { parts }) {
  const outdate = vi.spyOn(cache, "outdate").mockClear();
  await announceChange(parts, "test:last");
  await expect.poll(() => outdate.mock.calls).toContainEqual(["test:last"]);
}

test("on every public route of two servers with warm caches, a weblog shows just to those who may read it", async ({
  site,
  startSite,
}) => {
  const ada = await markedWeblog(site);
  const second = await startSite(site.env);
  const people = {
    stranger: site.newVisitor(),
    user: await site.user("bo"),
    reader: await site.member("cy", ada.weblog, "reader"),
    removed: await site.member("di", ada.weblog, "reader"),
    admin: await site.admin(),
  };
  const visitors = [site, second].flatMap(({ url }, index) =>
    Object.entries(people).map(([name, { cookies }]) => ({
      name,
      label: `${name} on server ${index + 1}`,
      visitor: Object.assign(new Visitor(url), { cookies }),
    })),
  );
  async function walk(look) {
    for (const route of routes)
      for (const [address, options] of requestsOf(route))
        await Promise.all(
          visitors.map(async (each) =>
            look(route, address, each, await each.visitor.request(address, options())),
          ),
        );
  }

  // While the weblog is public and the reader is not yet removed: what each gets to see, and where.
  const shownAt = new Set();
  await walk((_route, address, { name }, page) => givesAway(page) && shownAt.add(`${name} ${address}`));
  for (const address of [
    "/",
    "/rss/garden",
    "/resources/garden/notes.txt",
    "/styles/garden",
    "/2020/01/cats",
    "/planet",
  ])
    expect(shownAt).toContain(`stranger ${address}`);
  await changeRoles(site.parts, operator, ada.weblog, { [`role-${people.removed.user.id}`]: "remove" });

  for (const { visibility, site: siteVisibility = "public", read, search, listed } of CASES) {
    await ada.configure({ visibility });
    await site.configure({ "site.visibility": siteVisibility });
    await heardBy(second, site);
    const isClosed = !read.includes("stranger");

    await walk((route, address, { name, label }, page) => {
      const check = (value) =>
        expect.soft(value, `${visibility} on a site for ${siteVisibility}: ${label} at ${address}`);
      const isOfWeblog = /garden|cats|\?p=/.test(address);
      const isOwnList = address.startsWith("/feeds/");
      const mayShow = isOfWeblog
        ? read
        : address.startsWith("/search")
          ? search
          : isOwnList
            ? ["reader"]
            : listed;
      if (!mayShow.includes(name)) check(givesAway(page)).toBe(false);
      else if (shownAt.has(`${name} ${address}`)) check(givesAway(page)).toBe(true);

      if (!isOfWeblog && !mayShow.includes(name)) check(page.html.includes("/garden")).toBe(false);
      if (page.html.includes(MARK) && isClosed)
        check(page.headers.get("cache-control")).toMatch(/^private|no-store/);
      if (page.html.includes(MARK) && isOfWeblog) check(page.headers.get("x-robots-tag")).toBe("noindex");
      if (route.gate.admits === "weblogReaders" && !read.includes(name) && !route.turnAway)
        check(name === "stranger" ? [303, 401] : [403, 404]).toContain(page.status);
    });
  }

  await site.configure({ "site.visibility": "public" });
  await ada.configure({ visibility: "members" });
  const onSecond = visitors.find(({ label }) => label === "reader on server 2").visitor;
  await heardBy(second, site);
  await expect
    .poll(async () => (await onSecond.open("/page/garden")).headers.has("cache-status"))
    .toBe(false);
  await changeRoles(site.parts, operator, ada.weblog, { [`role-${people.reader.user.id}`]: "remove" });
  for (const address of ["/page/garden", "/rss/garden", "/resources/garden/notes.txt"])
    expect((await onSecond.request(address)).html).not.toContain(MARK);
});
