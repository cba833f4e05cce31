import { z } from "zod";
import { formats } from "../formatting/to-html.js";
import { flag, line, listOf, longText, MB, rowId, wholeNumber } from "../platform/validation.js";
import { TAG_SEPARATOR } from "./tags.js";

export const LARGEST_ENTRY = 5 * MB;

/** As they were typed. A save gives them the weblog's letter case. */
const tags = z.preprocess(
  (value) => (typeof value === "string" ? value.split(TAG_SEPARATOR) : value),
  z.array(line(100)).max(200),
);

/** What can be said about an entry. A field that is left out stays as it is. */
export const entryInput = z
  .object({
    id: rowId,
    /** The version that the writer started from. Without it, the save wins over any other. */
    version: rowId,
    /** Names one open form, whose saves never conflict with each other and make one entry. */
    requestKey: line(100),
    /** Counts the edits made in that form, so that an autosave that arrives late can be told. */
    edits: wholeNumber(0, 2 ** 31 - 1),
    status: z.enum(["draft", "pending", "published"]),
    kind: z.enum(["post", "page"]),
    title: line(500),
    anchor: line(200),
    categoryId: rowId,
    /** A moment, a time in the weblog's zone, or empty for "when it is posted". */
    publishedAt: z.union([z.date(), line(50), z.null()]),
    /** Which is meant, of a time that comes twice because the clocks go back. */
    repeatedTime: z.enum(["first", "second"]),
    format: z.enum(formats),
    plugins: listOf(line(50)),
    summary: longText(LARGEST_ENTRY),
    text: longText(LARGEST_ENTRY),
    tags,
    rightToLeft: flag,
    pinned: flag,
    allowComments: flag,
    commentDays: wholeNumber(0, 36500),
    enclosure: z
      .object({ url: line(2000), type: line(200), length: wholeNumber(0, Number.MAX_SAFE_INTEGER) })
      .nullable(),
  })
  .partial();

export type EntryInput = z.output<typeof entryInput>;
