import { expect } from "vitest";
import { test } from "../support/site.js";

async function travelWeblog(site) {
  const ada = await site.blogger("ada");
  const add = async (name, parentId = "") => {
    await ada.submit(ada.editor("categories"), "Add Category", { name, parentId });
    return (await site.parts.db("categories").where({ name }).first()).id;
  };
  const travel = await add("Travel");
  const japan = await add("日本 & more", travel);
  await ada.publish({ title: "Kyoto", categoryId: japan });
  const { categoryId: general } = await ada.publish({ title: "Laundry" });
  return { ada, travel, japan, general };
}

const titlesAt = async (site, catname) =>
  (await site.visitor.open(`/page/ada?${new URLSearchParams({ catname })}`)).texts(".entry-title");

test("a category shows the entries of those inside it, and a new name reaches them all", async ({ site }) => {
  const { ada, travel } = await travelWeblog(site);
  expect(await titlesAt(site, "/travel")).toEqual(["Kyoto"]);

  await ada.submit(ada.editor(`categories/${travel}`), "Save", { name: "Trips" });
  expect(await titlesAt(site, "/Trips/日本 & more")).toEqual(["Kyoto"]);
  await site.get("/page/ada?catname=/Travel").expect(301).expect("Location", "/page/ada?catname=/Trips");
});

test("a name cannot be used twice in one place, nor a category go inside itself", async ({ site }) => {
  const { ada, travel, japan } = await travelWeblog(site);
  expect((await ada.submit(ada.editor("categories"), "Add Category", { name: "TRAVEL" })).text).toContain(
    "already a category",
  );
  expect((await ada.submit(ada.editor(`categories/${travel}`), "Save", { parentId: japan })).text).toContain(
    "cannot go inside itself",
  );
});

test("deleting a category moves its entries, and the last one stays", async ({ site }) => {
  const { ada, travel, japan, general } = await travelWeblog(site);
  const remove = (id, values) => ada.submit(ada.editor(`categories/${id}/delete`), "Delete", values);

  expect((await remove(travel, { moveTo: japan })).status).toBe(422);
  await remove(travel, { moveTo: general });
  expect(await titlesAt(site, "/General")).toEqual(["Laundry", "Kyoto"]);
  expect((await remove(general)).text).toContain("needs at least one category");
});
