import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findPieces, gzipAround, isWorthAPiece } from "../../src/platform/http/gzip-pieces.js";

test("a text that is compressed around its pieces unpacks to itself, also where a piece is not in it", () => {
  const text = fc
    .tuple(fc.string({ unit: "binary" }), fc.nat(400))
    .map(([some, times]) => some.repeat(times));
  const stretch = fc.record({ text, role: fc.constantFrom("gap", "piece", "left out") });
  const unpacks = fc.property(fc.array(stretch), (stretches) => {
    const whole = stretches.flatMap(({ text, role }) => (role === "left out" ? [] : text)).join("");
    const pieces = stretches.filter(({ text, role }) => role !== "gap" && isWorthAPiece(text));
    // The second time, the pieces are compressed already.
    for (const page of [whole, `é${whole}`]) {
      const packed = gzipAround(page, Buffer.from(page), findPieces(page, pieces));
      expect(gunzipSync(packed).toString()).toBe(page);
    }
  });
  fc.assert(unpacks, { seed: 3, numRuns: 60 });
});
