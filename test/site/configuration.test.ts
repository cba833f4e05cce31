import { expect } from "vitest";
import { mailServer } from "../support/loopback-servers.js";
import { test } from "../support/site.js";

test("the site's settings show at once where they belong, and a wrong one saves nothing", async ({
  site,
}) => {
  const root = await site.admin();
  await site.visitor.read("/");
  const page = await root.open((await root.open("/editor")).link("Global Admin"));
  expect(page.text).toContain("This site sends no mail.");

  const refused = await root.submit(page, "Save", { "site.name": "Village", "site.absoluteUrl": "village" });
  expect(refused.text).toContain("Enter an address that starts with http");
  expect(await site.visitor.read("/")).not.toContain("Village");

  await root.submit(refused, "Save", {
    "site.absoluteUrl": "https://village.example/",
    "site.shortName": "Square",
    "site.description": "News from the green",
    "site.locale": "de",
  });
  const front = await site.visitor.open("/");
  expect(front.texts("h1")).toEqual(["Village"]);
  expect(front.link("Square")).toBe("/");
  expect(front.text).toContain("News from the green");
  const feed = (await site.visitor.open("/rss")).html;
  expect(feed).toContain("<link>https://village.example/</link>");
  expect(feed).toMatch(/<language>(<!\[CDATA\[)?de\b/);

  // Saving the page as it stands changes no setting of any feature.
  await root.submit("/admin", "Save");
  expect((await site.parts.db("settings").pluck("key")).filter((key) => !key.startsWith("site."))).toEqual(
    [],
  );
});

test("a test mail shows what the mail server says", async ({ startSite }) => {
  const inbox = await mailServer();
  const site = await startSite({ SMTP_URL: inbox.url });
  const root = await site.admin();
  await site.configure({ "site.adminEmail": "office@example.org" });

  expect((await root.submit("/admin", "Send a test mail")).text).toContain("accepted a test mail");
  expect(inbox.mails).toMatchObject([
    { to: ["root@example.org"], headers: { from: "Platen <office@example.org>" } },
  ]);
  inbox.refuseWith = 550;
  expect((await root.submit("/admin", "Send a test mail")).text).toMatch(/did not go out.*550 Not now/);
});
