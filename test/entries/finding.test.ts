import { expect } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { test } from "../support/site.js";

async function fill(site) {
  const ada = await site.blogger("ada", { timeZone: "Asia/Tokyo" });
  const lu = await site.member("lu", ada.weblog, "limited");
  const travel = await addCategory(site.parts, await ada.actor(), ada.weblog, { name: "Travel" });
  const japan = await addCategory(site.parts, await ada.actor(), ada.weblog, {
    name: "Japan",
    parentId: travel.id,
  });
  const entries = [
    await ada.publish({
      title: "Kyoto",
      text: "100% Rain",
      categoryId: japan.id,
      publishedAt: "2030-03-31T23:59",
    }),
    await ada.publish({
      title: "Tulips",
      text: "100 in rain",
      tags: "bulbs",
      publishedAt: "2030-04-01T00:00",
    }),
    await ada.publish({ title: "Later", publishedAt: "2031-01-01T00:00" }),
    await ada.saveDraft({ title: "Notes" }),
    await lu.publish({ title: "Guest" }),
  ];
  const titles = async (query) =>
    (await ada.open(ada.editor(`entries?${query}`))).texts(".entry-name").join(" ");
  return { ada, lu, travel, titles, ids: entries.map(({ id }) => id) };
}

test("entries are listed beside New Entry, and found by every filter", async ({ site }) => {
  const { ada, lu, travel, titles } = await fill(site);
  expect((await ada.open(ada.editor("entries/new"))).texts(".entry-shortlist")).toEqual([
    "Pending Entries Guest",
    "Draft Entries Notes",
    "Scheduled Entries Later",
    "Recent Entries Tulips Kyoto",
  ]);
  const expected = {
    "": "Later Guest Notes Tulips Kyoto",
    "status=scheduled": "Later",
    "status=published&q=RAIN+100": "Tulips Kyoto",
    "q=100%25": "Kyoto",
    "tag=Bulbs": "Tulips",
    [`category=${travel.id}`]: "Kyoto",
    [`author=${lu.user.id}`]: "Guest",
    "until=2030-03-31": "Kyoto",
    "from=2030-04-01&until=2030-04-01": "Tulips",
    "category=x&author='": "",
  };
  for (const [query, found] of Object.entries(expected)) expect(await titles(query), query).toBe(found);
  expect(await ada.read(ada.editor("entries?from=soon"))).toContain("Enter a date such as");

  for (let count = 0; count < 31; count++) await ada.saveDraft({ title: `Bulk${count}`, tags: "many" });
  const next = (await ada.open(ada.editor("entries?tag=many"))).link("Next →");
  expect((await ada.open(next)).texts(".entry-name")).toEqual(["Bulk0"]);
});

test("bulk actions change the chosen entries and say which they could not", async ({ site }) => {
  const { ada, travel, titles, ids } = await fill(site);
  const [kyoto, tulips, , notes, guest] = ids;
  const foreign = await (await site.blogger("bo")).saveDraft({ title: "Not yours" });
  const act = async (button, fields, query = "") =>
    (await ada.submit(ada.editor(`entries?${query}`), button, fields)).text;

  expect(await act("Publish", {})).toContain("Select at least one entry");
  expect(await act("Publish", { ids: [notes, guest, foreign.id] })).toMatch(
    /2 entries are published.*1 entry was not/,
  );
  await act("Make Draft", { ids: kyoto });
  expect(await titles("status=published")).toBe("Guest Notes Tulips");
  await act("Add Tag", { ids: [tulips, notes], newTag: "Spring" });
  await act("Move", { ids: tulips, moveTo: travel.id });
  expect(await titles("tag=spring")).toBe("Notes Tulips");
  expect(await titles(`tag=bulbs&category=${travel.id}`)).toBe("Tulips");

  await act("Delete", { ids: [tulips, notes] });
  expect([await titles(""), await titles("status=trashed")]).toEqual(["Later Guest Kyoto", "Notes Tulips"]);
  await act("Restore", { ids: tulips }, "status=trashed");
  expect(await act("Delete for Good", { ids: notes }, "status=trashed")).toContain("The trash is empty.");
  expect(await titles("status=published")).toBe("Guest Tulips");
});
