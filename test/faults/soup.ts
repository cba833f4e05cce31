import fc from "fast-check";

/** Text made of a format's own pieces, with some noise between them. */
export const soup = (pieces, maxLength = 16) =>
  fc
    .array(
      fc.oneof(
        { weight: 9, arbitrary: fc.constantFrom(" ", ...pieces.split(" ")) },
        fc.string({ unit: "binary", maxLength: 2 }),
      ),
      { maxLength, size: "max" },
    )
    .map((chosen) => chosen.join(""));

/** How many places `value` has: itself and all that is in it, at any depth. */
export function placesIn(value) {
  let places = 0;
  JSON.stringify(value, (_, part) => (places++, part));
  return places;
}

/** `value` as JSON, with `odd` in place of the part that `place` counts to. */
export function withOddPart(value, place, odd) {
  let left = place % placesIn(value);
  return JSON.stringify(value, (_, part) => (left-- === 0 ? odd : part));
}
