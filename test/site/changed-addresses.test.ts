import { expect } from "vitest";
import { writeResponse } from "../../src/platform/xmlrpc/write-message.js";
import { otherSite, planetSite, rss } from "../planet/support.js";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";

test("what came from a ping target's or a feed's old address goes with it", async ({ startSite }) => {
  const site = await planetSite(startSite);
  const root = await site.admin();
  const ada = await site.blogger("ada");
  const web = await otherSite({
    "/ping": writeResponse({ flerror: false, message: "Old thanks" }),
    "/a": rss("Apples", [{ title: "Cox" }], "http://apples.example/"),
    "/b": rss("Beans", [{ title: "Runner" }], "http://beans.example/"),
  });

  // So that no test can reach the real one.
  await site.parts.db("pingTargets").update({ url: `${web.url}/ping` });
  const pings = ada.editor("pings");
  await ada.submit(pings, "Enable");
  await ada.submit(pings, "Send Ping Now");
  await root.submit("/admin/ping-targets/1", "Save", { name: "Renamed" });
  expect(await ada.read(pings)).toContain("Old thanks");
  expect((await root.submit("/admin/ping-targets/1", "Save", { url: `${web.url}/new` })).text).not.toContain(
    "Old thanks",
  );
  expect(await ada.read(pings)).toContain("Automatic: ON");
  expect(await ada.read(pings)).not.toContain("Old thanks");

  const page = `/admin/planet/subscriptions/${(await site.subscribe(`${web.url}/a`)).id}`;
  expect(await site.titles()).toEqual(["Cox"]);
  const moved = await root.submit(page, "Save", { feedUrl: `${web.url}/b` });
  expect(moved.link("Beans")).toBe("http://beans.example/");
  expect(await site.titles()).toEqual(["Runner"]);
  const broken = await root.submit(page, "Save", { feedUrl: `${web.url}/typo`, title: "Mine" });
  expect(broken.text).toMatch(/could not be read.*Mine 0 items · Not read yet/);
  expect(await site.titles()).toEqual([]);
});

test("an Absolute URL whose path is not BASE_PATH is refused, but a command only warns", async ({
  startSite,
}) => {
  const site = await startSite({ BASE_PATH: "/blogs" });
  const root = await site.admin();
  const save = (fields) => root.submit("/blogs/admin/configuration", "Save", fields);

  const refused = await save({ "site.absoluteUrl": "http://village.example/news" });
  expect([refused.status, refused.texts(".complaint")]).toEqual([
    422,
    [expect.stringContaining("BASE_PATH")],
  ]);
  for (const url of ["http://village.example/blogs/", "http://village.example"])
    expect((await save({ "site.absoluteUrl": url })).status).toBe(200);

  const command = ["config", "set", "site.absoluteUrl", "http://village.example/news//"];
  expect(await platen(command, site.env)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("BASE_PATH"),
  });
  await site.parts.settings.reload();
  const saved = await save({ "site.name": "Village", "users.registration": "confirmation" });
  expect(saved.status).toBe(200);
  expect(saved.text).toMatch(/Village.*ends in \/news.*SMTP_URL is not set/);
});
