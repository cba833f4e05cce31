import { unescape } from "node:querystring";
import { storable } from "../../platform/validation.js";

/** The same for all ways to write one of our pages' addresses: either scheme, with `www.`, a query or a fragment. */
export function pageKey(address: string, base?: string): string | undefined {
  const url = URL.parse(address, base);
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  return url.host.replace(/^www\./, "") + storable(unescape(url.pathname)).normalize().replace(/\/$/, "");
}
