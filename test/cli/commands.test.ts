import { expect, vi } from "vitest";
import { platen } from "../support/platen-process.js";
import { test } from "../support/site.js";

test("commands take effect on the running server", async ({ site }) => {
  await site.visitor.read("/");
  const added = await platen(
    ["user", "add", "ada", "--email", "ada@example.org"],
    site.env,
    "first password\r\n",
  );
  expect(added.stdout).toBe("Added ada, a global admin.\n");
  await platen(
    ["weblog", "add", "garden", "--owner", "ADA", "--title", "The Garden", "--timezone", "Asia/Tokyo"],
    site.env,
  );
  await platen(["config", "set", "site.name", "Village Blogs"], site.env);

  await vi.waitFor(
    async () => expect(await site.visitor.read("/")).toMatch(/Village Blogs.*The Garden/),
    10_000,
  );
  expect((await platen(["config", "get", "site.name"], site.env)).stdout).toBe("Village Blogs\n");
  await platen(["config", "set", "signOn.oidc.clientSecret", "hush"], site.env);
  expect((await platen(["config", "list"], site.env)).stdout).toContain(
    "signOn.oidc.clientSecret=(secret)\n",
  );

  const ada = site.newVisitor();
  expect((await ada.logIn("ada", "first password")).text).toContain("Asia/Tokyo");
  await platen(["user", "passwd", "ada"], site.env, "second password");
  expect((await ada.open("/editor")).url).toMatch(/^\/login/);
});

test.for([
  [["weblog", "add", "garden", "--owner", "nobody"], 'There is no user "nobody".'],
  [["config", "set", "feeds.maxEntries", "many"], "feeds.maxEntries: Enter a whole number."],
  [["user", "add", "ada", "--email", "ada@example.org"], "password: Please fill this in."],
])("platen %s fails and says why", async ([args, reason], { site }) => {
  expect(await platen(args, site.env)).toMatchObject({ status: 1, stderr: `${reason}\n` });
});
