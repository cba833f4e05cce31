import { expect } from "vitest";
import { portable, seed, weblogWithEntry } from "../comments/support.js";
import { planetSite } from "../planet/support.js";
import { test } from "../support/site.js";

const rows = (length, row) => Array.from({ length }, (_, index) => row(index));

test("a form on a later page of a list returns to that page, with its filters", async ({ startSite }) => {
  const site = await planetSite(startSite);
  const { db } = site.parts;
  const root = await site.admin();
  const { ada, entry } = await weblogWithEntry(site);
  const weblogId = ada.weblog.id;
  const queryOf = ({ url }) => Object.fromEntries(new URL(url, site.url).searchParams);
  const firstBox = (page, name) =>
    page.all("input").find(({ attribs }) => attribs.name === name).attribs.value;

  const bookmark = {
    weblogId,
    description: "",
    url: "https://a.example/",
    feedUrl: "",
    priority: 100,
    weight: 0,
  };
  await db("bookmarks").insert(rows(103, (index) => ({ ...bookmark, name: `Site ${index}` })));
  const bookmarks = await ada.open(ada.editor("bookmarks?page=2"));
  const deleted = await ada.submit(bookmarks, "Delete Selected", {
    bookmarkIds: firstBox(bookmarks, "bookmarkIds"),
  });
  expect(queryOf(deleted)).toEqual({ page: "2" });
  expect(queryOf(await ada.submit(deleted.link("Edit"), "Save"))).toEqual({ page: "2" });

  await db("referrers").insert(
    rows(33, (index) => ({
      weblogId,
      url: `https://a.example/${index}`,
      day: "2030-05-01",
      dayHits: 1,
      totalHits: 1,
    })),
  );
  const referrers = await ada.open(ada.editor("referrers?period=allTime&page=2"));
  const ids = firstBox(referrers, "ids");
  expect(queryOf(await ada.submit(referrers, "Delete selected", { ids }))).toEqual({
    period: "allTime",
    page: "2",
  });

  await seed(
    ada,
    entry,
    rows(33, (index) => portable(index, { status: "pending" })),
  );
  const approved = await ada.submit(ada.editor("comments?q=comment&page=2"), "Approve selected", {
    all: true,
  });
  expect(queryOf(approved)).toEqual({ q: "comment", page: "2" });

  const waiting = { ...ada.user, id: undefined, awaiting: "approval" };
  await db("users").insert(
    rows(33, (index) => ({ ...waiting, username: `new${index}`, email: `${index}@example.org` })),
  );
  expect(queryOf(await root.submit("/admin/users?q=new&page=2", "Approve"))).toEqual({ q: "new", page: "2" });

  await db("planetSubscriptions").insert(rows(53, (index) => ({ feedUrl: `https://a.example/${index}` })));
  for (const button of ["Save", "Delete"]) {
    const list = await root.open("/admin/planet/subscriptions?kind=outside&page=2");
    expect(queryOf(await root.submit(list.link("Edit"), button))).toEqual({ kind: "outside", page: "2" });
  }
});
