import { expect } from "vitest";
import { test } from "../support/site.js";

test("people are found by any word of their name, and invited by all of it", async ({ site }) => {
  const root = await site.admin();
  const ada = await site.blogger("ada");
  const names = {
    bo: "Robin Bow",
    cy: "Robin Bow",
    di: "Zoë Müller-O’Neil",
    ed: "山田太郎",
    fay: "Robin Bow Jr",
    gus: "J.Lee-D'Arcy (Gus)",
  };
  for (const [username, fullName] of Object.entries(names))
    await site.parts
      .db("users")
      .insert({ ...ada.user, id: undefined, username, fullName, email: `secret.${username}@example.org` });

  const find = async (q) =>
    (await root.open(`/admin/users?${new URLSearchParams({ q })}`)).texts(".username");
  const suggest = async (q) =>
    (await ada.open(ada.editor(`members/suggestions?${new URLSearchParams({ q })}`))).json.map(
      ({ value }) => value,
    );
  for (const [q, expected] of [
    ["bow", ["bo", "cy", "fay"]],
    ["Bow,  rob jr", ["fay"]],
    ["muller", ["di"]],
    ["O'Neil", ["di"]],
    ["太郎", ["ed"]],
    ["lee arcy j", ["gus"]],
    ["obin", []],
    ["-", []],
  ])
    expect([q, await find(q), await suggest(q)]).toEqual([q, expected, expected]);
  expect([await find("secret.d"), await suggest("secret.d")]).toEqual([["di"], []]);

  const invite = async (username) =>
    (await ada.submit(ada.editor("members"), "Send Invitation", { username })).text;
  const twins = await invite("robin bow");
  expect(twins).toMatch(/Several people .*: Robin Bow \(bo\), Robin Bow \(cy\)/);
  expect(twins).not.toContain("secret");
  expect(await invite("Müller")).toContain("Did you mean Zoë Müller-O’Neil (di)?");
  expect(await site.parts.db("invitations")).toEqual([]);
  expect(await invite("zoe muller-o'neil")).toContain("di is invited");
  expect(await invite("Robin Bow Jr")).toContain("fay is invited");

  await site.parts.db("weblogs").update({ disabled: true });
  const closed = await root.submit(ada.editor("members"), "Send Invitation", { username: "ed" });
  expect(closed.text).not.toContain("is invited");
  const heir = { username: "ada", heir: "山田太郎" };
  expect((await root.submit(`/admin/users/${ada.user.id}/delete`, "Delete User", heir)).text).toContain(
    "ada is deleted",
  );
});
