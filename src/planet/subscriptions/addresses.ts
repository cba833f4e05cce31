import { z } from "zod";
import type { Parts } from "../../platform/parts.js";
import { line } from "../../platform/validation.js";
import { findWeblog, type Weblog } from "../../weblogs/weblog.js";
import { LONGEST_ADDRESS } from "../refresh/record-fetch.js";

/** An address as people paste it, such as `example.org` or `feed://example.org/rss`, in its one spelling. */
export function regularAddress(typed: string): string | undefined {
  const text = typed
    .trim()
    .replace(/^feed:(?=https?:)/i, "")
    .replace(/^feed:/i, "http:");
  const url = URL.parse(/^[a-z][a-z0-9+.-]*:(?!\d)/i.test(text) ? text : `https://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.href.length > LONGEST_ADDRESS)
    return undefined;
  url.hash = "";
  return url.href;
}

/** A field that holds an address, or nothing. */
export const optionalAddress = line(LONGEST_ADDRESS)
  .default("")
  .transform((typed, context) => {
    const address = typed && regularAddress(typed);
    if (address !== undefined) return address;
    context.addIssue({ code: "custom", message: "invalid.url" });
    return z.NEVER;
  });

/** The weblog of this site whose page or feed an address is. */
export async function localWeblogAt(parts: Parts, address: string): Promise<Weblog | undefined> {
  const root = parts.urls.absolute(parts.urls.path("/"));
  const path = address.startsWith(root) ? address.slice(root.length) : "";
  const [, handle] = /^(?:(?:page|rss|atom|json)\/)?([\w-]+)\/?$/.exec(path) ?? [];
  return handle ? findWeblog(parts, handle) : undefined;
}
