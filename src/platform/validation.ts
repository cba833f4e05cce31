import { IANAZone } from "luxon";
import { z } from "zod";
import { message, Refusal, type Message } from "./errors.js";

/** Parses `input`, or refuses with a message for each wrong field. A schema's own error text is a message key. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const fields: Record<string, Message> = {};
  for (const issue of result.error.issues) fields[String(issue.path[0] ?? "value")] ??= explain(issue);
  throw new Refusal("invalid", message("common.checkFields"), fields);
}

function explain(issue: z.core.$ZodIssue): Message {
  if (/^\w+(\.\w+)+$/.test(issue.message)) {
    return message(issue.message, issue.code === "custom" ? issue.params : undefined);
  }
  if (issue.input === undefined || issue.input === "") return message("invalid.required");
  if (issue.code === "too_small") {
    return message(issue.origin === "string" ? "invalid.tooShort" : "invalid.tooSmall", {
      limit: Number(issue.minimum),
    });
  }
  if (issue.code === "too_big") {
    return message(issue.origin === "string" ? "invalid.tooLong" : "invalid.tooBig", {
      limit: Number(issue.maximum),
    });
  }
  return message(issue.code === "invalid_value" ? "invalid.choice" : "invalid.value");
}

/** Postgres stores neither NUL nor half a surrogate pair. */
export const storable = (text: string): string => text.replaceAll("\0", "").toWellFormed();

export const KB = 1024;
export const MB = 1024 * KB;

/** Of elements, in XML and in HTML. */
export const DEEPEST_NESTING = 256;

export const describeSize = (bytes: number): string => {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / KB ** power).toFixed(1))} ${["bytes", "KB", "MB", "GB"][power]}`;
};

/** One trimmed line of text. */
export const line = (maxLength: number): z.ZodString =>
  z
    .string()
    .overwrite((text) => storable(text).replace(/[\r\n\t]+/g, " "))
    .trim()
    .max(maxLength);

/** Text kept as typed, up to a size in bytes. */
export const longText = (maxBytes: number): z.ZodString =>
  z
    .string()
    .overwrite(storable)
    .refine((text) => Buffer.byteLength(text) <= maxBytes, {
      error: "invalid.tooLarge",
      params: { limit: describeSize(maxBytes) },
    });

/** A boolean, or a word for one from a form or a command. */
export const flag = z.union([z.boolean(), z.stringbool()], { error: "invalid.flag" });

export const wholeNumber = (min: number, max: number): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === "string" && value.trim() !== "" ? Number(value) : value),
    z.number({ error: "invalid.number" }).int({ error: "invalid.number" }).min(min).max(max),
  );

export const rowId = wholeNumber(1, 2 ** 31 - 1);

/** An id from an address. Whatever is no id becomes 0, which no row has. */
export const idFrom = (text: unknown): number =>
  // Most addresses have none, and zod is slow to refuse.
  text === undefined ? 0 : (rowId.safeParse(text).data ?? 0);

/** Also takes the empty string that a form sends for "none", as null. */
export const orNone = <T>(schema: z.ZodType<T>): z.ZodType<T | null> =>
  z.preprocess((value) => (value === "" ? null : value), schema.nullable());

/** A form sends one ticked box as a string, several as a list, and none as an empty string. */
export const listOf = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z.preprocess((value) => [value].flat().filter((each) => each !== "" && each !== undefined), z.array(item));

export const emailAddress = line(254)
  .min(1)
  .regex(/^[^\s@<>,;:"()]+@[^\s@<>,;:"().]+(\.[^\s@<>,;:"().]+)*$/, { error: "invalid.email" });

export const isWebUrl = (text: string): boolean => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);

export const webUrl = line(2000).min(1).refine(isWebUrl, { error: "invalid.url" });

export const timeZone = line(100).refine((name) => IANAZone.isValidZone(name), { error: "invalid.timeZone" });

/** A language tag. `pt_BR` is taken as `pt-BR`. */
export const locale = line(35).transform((tag, context) => {
  try {
    return new Intl.Locale(tag.replaceAll("_", "-")).baseName;
  } catch {
    context.addIssue({ code: "custom", message: "invalid.locale" });
    return z.NEVER;
  }
});
