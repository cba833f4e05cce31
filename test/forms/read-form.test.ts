import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import express from "express";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formParser } from "../../src/platform/http/request-fields.js";

const LIMIT = 100_000;
const usual = express.urlencoded({ extended: false, limit: LIMIT, parameterLimit: 5000 });

/** The fields that a parser gives, or the status with which it refuses. */
function read(parser, body, type = "", more = {}) {
  const bytes = Buffer.from(body);
  const headers = {
    "content-type": `application/x-www-form-urlencoded${type}`,
    "content-length": String(bytes.length),
    ...more,
  };
  const { is, get } = express.request;
  const req = Object.assign(Readable.from([bytes]), { headers, is, get, socket: { readable: true } });
  req.once("end", () => (req.complete = true));
  return new Promise((resolve) => parser(req, {}, (error) => resolve(error?.status ?? req.body)));
}

async function expectAsUsual(...request) {
  expect(await read(formParser(LIMIT), ...request)).toEqual(await read(usual, ...request));
}

test("a form gives the fields that Express's own reader gives", async () => {
  const piece = fc.constantFrom(
    ..."a b 0 & & & = = + % %2 %2B %26 %3d %00 %0D%0A %C3%A9 %E9 %ED%A0%80 é 🌷 %EF%BB%BF".split(" "),
    ...["&__proto__=", "&constructor=", "&toString", "&a=", "&a="],
  );
  const type = fc.constantFrom("", "; charset=UTF-8", ';charset="iso-8859-1"');
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20 }), type, (pieces, type) =>
      expectAsUsual(pieces.join(""), type),
    ),
    { seed: 1, numRuns: 1000 },
  );
  await expectAsUsual("\uFEFFa=%5B1%5D%3D2");
  await expectAsUsual(gzipSync("a=1"), "", { "content-encoding": "gzip" });
});

test("too many fields, too many bytes and other charsets are refused as before", async () => {
  const fields = (count) => Array(count).fill("a=1").join("&");
  await expectAsUsual(fields(5000));
  expect(await read(formParser(LIMIT), fields(5001))).toBe(413);
  expect(await read(formParser(LIMIT), "a".repeat(LIMIT + 1))).toBe(413);
  expect(await read(formParser(LIMIT), "a=1", "; charset=utf-16")).toBe(415);
});
