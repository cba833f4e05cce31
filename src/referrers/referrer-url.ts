import { LONGEST_REFERRER } from "./count-view.js";

const TRACKING = /^(utm_\w+|fbclid|gclid|msclkid|mc_[ce]id|phpsessid|jsessionid|sid|(access_)?token)(=|$)/i;

/** A web address without what tells one reader from another. Nothing for any other kind of referrer. */
export function tidyReferrer(header: string): string | undefined {
  // Node reads a header's bytes as Latin-1.
  const url = URL.parse(Buffer.from(header, "latin1").toString());
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const query = url.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !TRACKING.test(pair));
  const tidy = url.origin + url.pathname + (query.length > 0 ? `?${query.join("&")}` : "");
  return tidy.length <= LONGEST_REFERRER ? tidy : undefined;
}

export const displayUrl = (url: string): string => url.replace(/^https?:\/\/(www\.)?/, "").replace(/\/$/, "");
