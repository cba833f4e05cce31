import { findTags } from "../../platform/html/tags.js";

interface Size {
  width: number;
  height: number;
}

const LARGEST_SIDE = 100_000;
const PIXELS_IN: Record<string, number> = { "": 1, px: 1, pt: 96 / 72, in: 96, cm: 96 / 2.54, mm: 96 / 25.4 };

/** The size that the first bytes state, of a picture that the library is not given. */
export function statedSize(head: string, type: string): Size | undefined {
  const sides = sidesOf(head, type).map(Math.round);
  const [width, height] = sides;
  return width && height && sides.every((side) => side > 0 && side <= LARGEST_SIDE)
    ? { width, height }
    : undefined;
}

function sidesOf(head: string, type: string): number[] {
  const bytes = Buffer.from(head.padEnd(head.length + 30, "\0"), "latin1");
  if (type === "image/bmp" && head.startsWith("BM"))
    return [18, 22].map((at) => Math.abs(bytes.readInt32LE(at)));
  if (type === "image/avif" && head.includes("ispe") && !head.includes("irot"))
    return [8, 12].map((at) => bytes.readUInt32BE(head.indexOf("ispe") + at));
  if (type !== "image/svg+xml") return [];
  // A drawing that states none fills whatever room it has.
  const [root] = findTags(head, ["svg"]);
  return ["width", "height"].map((name) => {
    const [, amount, unit = ""] = /^([\d.]+)([a-z]*)$/.exec(root?.attributes.get(name)?.trim() ?? "") ?? [];
    return Number(amount) * (PIXELS_IN[unit] ?? 0);
  });
}
