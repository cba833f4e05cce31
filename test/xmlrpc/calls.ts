import { expect } from "vitest";
import { readMessage } from "../../src/platform/xmlrpc/read-message.js";

/** A call as XML. The values are XML too, so a test can spell them as any client does. */
export const callOf = (method, ...values) =>
  `<methodCall><methodName>${method}</methodName><params>${values.map((value) => `<param><value>${value}</value></param>`).join("\r\n")}</params></methodCall>`;

export const struct = (members) =>
  `<struct>${Object.entries(members)
    .map(([name, value]) => `<member><name>${name}</name><value>${value}</value></member>`)
    .join("")}</struct>`;

/** The result of a call, or its fault. */
export async function post({ visitor }, body, headers = {}) {
  const page = await visitor.request("/xmlrpc", { method: "POST", body, headers });
  expect([page.status, page.headers.get("content-type")]).toEqual([200, "text/xml; charset=utf-8"]);
  return (await readMessage(page.bytes)).values[0];
}
