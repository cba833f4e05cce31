const SCRIPT = "text/javascript";

/** What a template can be served as. */
export const contentTypes = [
  "text/html",
  "text/css",
  "text/plain",
  "application/json",
  "application/xml",
  "application/rss+xml",
  "application/atom+xml",
  "image/svg+xml",
  "text/calendar",
  SCRIPT,
] as const;

export type ContentType = (typeof contentTypes)[number];

const otherNames = new Map([
  ["text/xml", "application/xml"],
  ["application/javascript", SCRIPT],
]);

/** Reads such as `Text/HTML; charset=utf-8`. Nothing if it is not one of ours. */
export function readContentType(text: string): ContentType | undefined {
  const name = (text.split(";", 1)[0] ?? "").trim().toLowerCase();
  return contentTypes.find((type) => type === (otherNames.get(name) ?? name));
}

/** Only in markup is output escaped. */
export const isMarkup = (type: string): boolean => /(html|xml)$/.test(type);

/** No browser runs `text/plain` that comes with `nosniff`, whichever page asks for it. */
export const servedType = (type: string, { trusted }: { trusted: boolean }): string =>
  `${type === SCRIPT && !trusted ? "text/plain" : type}; charset=utf-8`;
