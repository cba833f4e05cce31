import { expect } from "vitest";
import { features } from "../../src/cli/features.js";
import { test } from "../support/site.js";
import { editorRoutes, ODD_VALUES, parametersOf, publicRoutes, siteToCrawl, watchReads } from "./crawl.js";

test("no odd part of an address or of its query makes any page fail", async ({ startSite }) => {
  // The router keeps each `show` that it finds, so they are watched before it is made.
  const pages = editorRoutes({ features }).filter(({ show }) => show);
  const namesRead = new Map(pages.map((route) => [route, new Set()]));
  for (const [route, names] of namesRead) watchReads(route, "show", "query", names);
  const site = await startSite();
  const { admin, visitor, addressOf, send, expectNoFaults } = await siteToCrawl(site);
  const seen = new Set();

  async function crawl(people, path, queryNames) {
    const addresses = ODD_VALUES.flatMap((value) => [
      ...parametersOf(path)
        .filter((name) => name !== "handle" || !path.startsWith("/editor/") || path.endsWith("/entries"))
        .map((name) => addressOf(path, { [name]: value })),
      ...[...queryNames].map((name) => `${addressOf(path)}?${name}=${value}&${name}=1&${name}[a]=2`),
    ]);
    for (const name of queryNames) seen.add(name);
    for (const person of people) for (const address of addresses) await send(person, address);
  }

  for (const [route, names] of namesRead) {
    for (const person of [visitor, admin]) await send(person, addressOf(route.path));
    await crawl(route.gate.needs === "anyone" ? [visitor, admin] : [admin], route.path, names);
  }
  for (const { path, method, personal, query } of publicRoutes(site.parts)) {
    // An endpoint declares no names: these are the ones for pictures and assets.
    if (method !== "post")
      await crawl(personal ? [visitor, admin] : [visitor], path, query ?? (method ? ["w", "v"] : []));
  }

  expectNoFaults();
  expect([...seen]).toEqual(expect.arrayContaining(["page", "q", "catname", "status"]));
});
