import pg from "pg";
import { expect, onTestFinished, vi } from "vitest";
import { test } from "../support/site.js";

test("a writer whose session cannot be read, as Postgres' socket is gone, gets 503", async ({ site }) => {
  const ada = await site.blogger("ada");
  const form = await ada.open(ada.editor("entries/new"));
  const gone = await new pg.Client({ host: site.parts.config.dataDir }).connect().catch((error) => error);
  expect(gone.code).toBe("ENOENT");
  const acquire = vi.spyOn(site.parts.db.client, "acquireConnection");
  const logged = vi.spyOn(site.parts.log, "error").mockImplementation(() => undefined);
  onTestFinished(() => (acquire.mockRestore(), logged.mockRestore()));

  acquire.mockRejectedValueOnce(gone);
  expect((await ada.request(ada.editor("entries"))).status).toBe(503);
  acquire.mockRejectedValueOnce(gone);
  const page = await ada.submit(form, "Post to Weblog", { title: "Tulips", text: "Red and yellow" });
  expect([page.status, page.html.includes("Red and yellow")]).toEqual([503, true]);
  expect((await ada.request(ada.editor("entries"))).status).toBe(200);
});
