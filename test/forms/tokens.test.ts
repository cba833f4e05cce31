import supertest from "supertest";
import { expect } from "vitest";
import { test } from "../support/site.js";

const titles = async (site) => site.parts.db("entries").pluck("title");

test("a POST without its session token changes nothing, and shows what was typed", async ({ site }) => {
  const ada = await site.blogger("ada");
  const bo = await site.user("bo");
  for (const _token of ["", "1.made.up"]) {
    const page = await ada.submit(ada.editor("entries/new"), "Post to Weblog", {
      _token,
      title: "Words to keep",
    });
    expect(page.status).toBe(403);
    expect(page.text).toContain("Words to keep");
  }
  await ada.submit(ada.editor("entries/new"), "Post to Weblog", {
    _token: (await bo.open("/logout")).token,
    title: "Bo's",
  });
  expect(await titles(site)).toEqual([]);
});

test("a form sent after the login ended is kept, and sent once its writer is back", async ({ site }) => {
  const ada = await site.blogger("ada");
  await site.user("bo");
  const form = await ada.open(ada.editor("entries/new"));
  await site.parts.db("sessions").delete();

  const login = await ada.submit(form, "Post to Weblog", {
    title: "Long night",
    text: "Two lines\r\nof hard work",
  });
  expect(login.text).toContain("What you typed is safe");
  expect((await site.newVisitor().logIn("bo")).text).not.toContain("Long night");

  const held = await ada.logIn("ada");
  expect(held.text).toContain("Two lines of hard work");
  expect((await ada.submit(held, "Send it now")).text).toContain("Your entry is published.");
  expect(await site.parts.db("entries").first("title", "text")).toEqual({
    title: "Long night",
    text: "Two lines\nof hard work",
  });
  expect(await site.parts.db("heldForms")).toEqual([]);
});

test("the editor cannot be framed, and a weblog's page runs only installed scripts and holds no token", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  expect((await ada.open("/editor")).headers.get("content-security-policy")).toContain(
    "frame-ancestors 'none'",
  );

  const page = await ada.open("/page/ada");
  expect(page.headers.get("content-security-policy")).toBe(
    `script-src ${site.url}assets/weblog/ ${site.url}themes/; object-src 'none'; base-uri 'none'; form-action 'self'`,
  );
  expect(page.html).not.toContain("_token");
});

test("odd addresses get a plain 400 or 404, and absolute links ignore the Host header", async ({ site }) => {
  await site.blogger("ada");
  const http = supertest(site.url.slice(0, -1));
  await http.get("/healthz").expect(200, { status: "ok" });
  await http.get("/page/%E0%A4").expect(400);
  for (const path of [
    "/nothing",
    "/page/%00",
    "/page/ada/entry/%00",
    "/assets/..%2F..%2Fvitest.config.js",
    "/rss/ada?catname=%00x",
  ]) {
    await http.get(path).expect(404);
  }
  expect((await http.get("/page/ada").set("Host", "elsewhere.example")).text).not.toContain(
    "elsewhere.example",
  );
});
