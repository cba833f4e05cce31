import fc from "fast-check";
import iconv from "iconv-lite";
import { expect } from "vitest";
import { xmlSafe } from "../../src/platform/xml/write.js";
import { MalformedMessage, readIsoDate, readMessage } from "../../src/platform/xmlrpc/read-message.js";
import { writeCall } from "../../src/platform/xmlrpc/write-message.js";
import { test } from "../support/site.js";
import { PASSWORD } from "../support/visitor.js";
import { callOf, post, struct } from "./calls.js";

test.for([
  "20060105T04:30:00",
  "20060105T043000Z",
  "2006-01-05T10:00:00+05:30",
  "20060105T10:00:00+0530",
  "2006-01-04T23:30-05",
  "2006-01-05 04:30:00.000",
  " 2006-01-05t04:30:00z ",
  "2006-005T04:30:00",
])("%s is half past four in UTC", (spelling) =>
  expect(readIsoDate(spelling)).toEqual(new Date("2006-01-05T04:30Z")),
);

test("any encoding, untyped strings, words for booleans and HTML's entities give the same post", async ({
  site,
}) => {
  await site.blogger("ada");
  const fields = struct({
    title: "Привет&nbsp;мир",
    dateCreated: "2006-01-05T10:00:00+05:30",
    categories: "general",
  });
  const call = callOf("metaWeblog.newPost", "ADA", "ada", PASSWORD, fields, "<boolean>True</boolean>");
  const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${call}`;

  for (const bytes of [
    iconv.encode(declared("koi8-r"), "koi8-r"),
    iconv.encode(declared("utf-16"), "utf-16be", { addBOM: true }),
    Buffer.from(`\ufeff\n${declared("UTF-8")}`),
  ]) {
    const entry = await site.parts
      .db("entries")
      .where({ id: await post(site, bytes) })
      .first();
    expect(entry).toMatchObject({
      title: "Привет\u00a0мир",
      status: "published",
      publishedAt: new Date("2006-01-05T04:30Z"),
    });
  }
});

test("whatever cannot be understood gets a fault that says why", async ({ site }) => {
  for (const [body, faultCode, words] of [
    ["", -32700, "root element"],
    ["<html><body>Hi</body></html>", -32700, "Unknown XML-RPC tag"],
    [callOf("blogger.getUserInfo", "a", "b").slice(0, -30), -32700, "line 2"],
    [
      `<!DOCTYPE a [<!ENTITY mine "text">]>${callOf("system.listMethods", "&mine;")}`,
      -32700,
      "undefined entity",
    ],
    [callOf("a", "<array><data><value>".repeat(100)), -32700, "256 levels"],
    [callOf("a", "<dateTime.iso8601>Tuesday</dateTime.iso8601>"), -32700, "not an ISO 8601 date"],
    [callOf("constructor"), -32601, "system.listMethods"],
    [callOf("metaWeblog.newPost", "ada", "ada"), -32602, "blogid, username, password, post, publish"],
  ]) {
    expect(await post(site, body)).toEqual({ faultCode, faultString: expect.stringContaining(words) });
  }
  expect((await site.visitor.open("/xmlrpc")).html).toContain("not by POST");
});

test("what is written reads back the same, and a cut message is refused", async () => {
  const text = fc.string({ unit: "binary" }).map(xmlSafe);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.integer(),
      fc.boolean(),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.record({ a: tie("value") }, { noNullPrototype: true }),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(fc.array(value, { maxLength: 3 }), fc.nat(), async (values, cut) => {
      const bytes = Buffer.from(writeCall("a.b", values));
      expect((await readMessage(bytes)).values).toEqual(values);
      await expect(readMessage(bytes.subarray(0, cut % bytes.length))).rejects.toBeInstanceOf(
        MalformedMessage,
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a client that sends a whole post as its description does not double the extended text", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  const { id } = await ada.publish({ title: "Tulips", text: "Start<!--more-->End" });
  const description = "New start&lt;!--more--&gt;New end";
  expect(await post(site, callOf("metaWeblog.editPost", id, "ada", PASSWORD, struct({ description })))).toBe(
    true,
  );
  expect(await site.parts.db("entries").pluck("text")).toEqual(["New start<!--more-->New end"]);
});

test("a limited blogger's client reads another's scheduled entry only once it is public", async ({
  site,
}) => {
  const ada = await site.blogger("ada");
  await site.member("lee", ada.weblog, "limited");
  const { id } = await ada.publish({ title: "Embargoed", publishedAt: "2030-05-02T08:00" });
  const read = () => post(site, callOf("metaWeblog.getPost", id, "lee", PASSWORD));
  expect(await read()).toMatchObject({ faultCode: 1000 });
  site.clock.set("2030-05-02T08:00Z");
  expect(await read()).toMatchObject({ title: "Embargoed" });
});
