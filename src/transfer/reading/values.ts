import { readDate } from "../../platform/syndication/read/read-date.js";

const UTC_STAMP = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/;

/** A date in any spelling. The zero dates that stand for "none" are none. */
export function dateOf(written: string | undefined, zone = "UTC"): Date | undefined {
  if (!written || /^0000-|\s-0001\s/.test(written)) return undefined;
  // Nearly every date of a long export has this one form.
  const isStamp = zone === "UTC" && UTC_STAMP.test(written);
  return usableDate(isStamp ? new Date(`${written.replace(" ", "T")}Z`) : readDate(written, zone));
}

export const usableDate = (date: Date | undefined): Date | undefined =>
  date && date.getUTCFullYear() > 1000 && date.getUTCFullYear() < 9998 ? date : undefined;

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The last part of an address without its extension, if it reads as a name. */
export function slugIn(address: string | undefined): string | undefined {
  const url = address ? URL.parse(address, "http://old.invalid") : null;
  // Roller 2 names an entry in the query.
  const anchor =
    url?.pathname.includes("/page/") && (url.searchParams.get("entry") ?? url.searchParams.get("anchor"));
  if (anchor) return anchor;
  const last = url?.pathname.split("/").findLast(Boolean) ?? "";
  const slug = percentDecoded(last).replace(/\.(s?html?|php|aspx?|jsp)$/i, "");
  const namesOneEntry = !url?.hash && !/[?&](?!utm_)/.test(url?.search ?? "");
  return namesOneEntry && /\p{L}/u.test(slug) && slug !== "index" ? slug : undefined;
}
