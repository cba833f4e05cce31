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
