import { setTimeout as sleep } from "node:timers/promises";
import { expect, vi } from "vitest";
import { addCategory } from "../../src/entries/categories/edit-categories.js";
import { operator } from "../../src/platform/actor.js";
import { counterOf } from "../../src/referrers/counter.js";
import { deleteWeblog } from "../../src/weblogs/delete-weblog.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { callOf, post, struct } from "../xmlrpc/calls.js";

/** Sends the editor's forms as a program does, so that no page has to be opened first. */
async function senderFor(blogger) {
  const form = (await blogger.open(blogger.editor("entries/new"))).form("Post to Weblog");
  const headers = { "X-Form-Token": form.fields.get("_token") };
  return (page, fields) => {
    const body = fields instanceof FormData ? fields : new URLSearchParams(fields);
    return blogger.request(blogger.editor(page), { method: "POST", headers, body });
  };
}

test("deleting a category under a post is never a fault", async ({ site }) => {
  const ada = await site.blogger("ada");
  const send = await senderFor(ada);
  const { id: moveTo } = await addCategory(site.parts, operator, ada.weblog, { name: "Kept" });
  for (let round = 0; round < 32; round++) {
    const { id } = await addCategory(site.parts, operator, ada.weblog, { name: `Passing ${round}` });
    const [saved, deleted] = await Promise.all([
      send("entries/new", { title: "Tulips", status: "published", categoryId: id }),
      sleep(round % 8).then(() => send(`categories/${id}/delete`, { moveTo })),
    ]);
    expect([303, 422]).toContain(saved.status);
    expect(deleted.status).toBe(303);
  }
});

test("deleting a weblog under every kind of write is never a fault, and drops no batch of hits", async ({
  site,
}) => {
  const { parts } = site;
  const faults = vi.spyOn(parts.log, "error");
  const warnings = vi.spyOn(parts.log, "warn");
  for (let round = 0; round < 16; round++) {
    const name = `ada${round}`;
    const ada = await site.blogger(name);
    const send = await senderFor(ada);
    const read = await ada.publish({ title: "Read" });
    const edited = await ada.publish({ title: "Edited" });
    const writes = [
      (n) => send("entries/new", { title: `New ${n}`, status: "published" }),
      (n) => send(`entries/${edited.id}`, { title: "Edited", text: `Text ${n}`, anchor: `edited-${n}` }),
      (n) => send("categories", { name: `Category ${n}` }),
      (n) => send("bookmarks/new", { name: `Site ${n}`, url: "https://example.org/" }),
      function upload(n) {
        const form = new FormData();
        form.append("files", new Blob([`Notes ${n}`]), `notes-${n}.txt`);
        return send("files", form);
      },
      async function comment(n) {
        await parts.db("rateLimits").delete();
        const body = new URLSearchParams({ name: "Reader", content: `Well said ${n}` });
        return site.visitor.request(read.url, { method: "POST", body });
      },
      async function hit() {
        await site.get(read.url).set({ "User-Agent": "Mozilla/5.0", Referer: "https://example.org/" });
        await counterOf(parts).flush();
      },
      (n) => post(site, callOf("metaWeblog.newPost", name, name, PASSWORD, struct({ title: `Sent ${n}` }))),
      (n) => post(site, callOf("blogger.setTemplate", "", name, name, PASSWORD, `Page ${n}`, "main")),
    ];
    let isGone = false;
    const writing = writes.map(async (write) => {
      for (let n = 0; !isGone; n++) {
        const answer = await write(n);
        expect(answer?.status ?? 200).toBeLessThan(500);
        expect(answer?.faultCode).not.toBe(-32603);
      }
    });
    const deleting = sleep(200 + 20 * round)
      .then(() => deleteWeblog(parts, operator, ada.weblog, { handle: name }))
      .finally(() => (isGone = true));
    await Promise.all([deleting, ...writing]);
  }
  expect(faults).not.toHaveBeenCalled();
  expect(warnings.mock.calls.map(([, text]) => text)).not.toContain("Some hits could not be saved");
  expect(await parts.db("weblogs")).toEqual([]);
});
