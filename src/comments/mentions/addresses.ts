import { unescape } from "node:querystring";
import { entryAtAnchor } from "../../entries/anchors.js";
import { findPublicEntry, type PublicEntry } from "../../entries/public-entries.js";
import { Freshness } from "../../platform/cache/freshness.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import { readableWeblog } from "../../weblogs/readers.js";
import type { Weblog } from "../../weblogs/weblog.js";

export interface Target {
  weblog: Weblog;
  entry: PublicEntry;
  /** The address that it was asked for by, which may be a former one. A source is searched for this link. */
  permalink: string;
}

export const permalinkOf = ({ urls }: Parts, weblog: { handle: string }, entry: { anchor: string }): string =>
  urls.absolute(urls.entry(weblog, entry.anchor));

export async function findTarget(parts: Parts, handle: string, anchor: string): Promise<Target | undefined> {
  const reading = { parts, freshness: new Freshness() };
  const weblog = await readableWeblog(reading, handle);
  const named = weblog && (await entryAtAnchor(reading, weblog, anchor));
  const entry = named && (await findPublicEntry(reading, weblog, named.anchor));
  return entry && { weblog, entry, permalink: permalinkOf(parts, weblog, { anchor }) };
}

/** The public entry of this site that an absolute address names. */
export async function targetAt(parts: Parts, address: string): Promise<Target | undefined> {
  const own = parts.urls.parse(address);
  return own?.kind === "entry" ? findTarget(parts, own.handle, own.name) : undefined;
}

const TRACKBACK_PATH = /^\/trackback\/([^/]+)\/(?:[^/]+\/)?([^/]+)\/?$/;
// Roller 2 put a template's link, and perhaps a date, where we have `entry`.
const ENTRY_PATH = /^\/page\/[^/]+\/[^/]+\/(?:\d+\/)?([^/]+)\/?$/;

/**
 * For an address that is a weblog's of this site, or a trackback address here, the public entry that it names, if
 * any. Other addresses give nothing, even on our host, where a proxy may serve other software.
 */
export async function recipientInside(
  parts: Parts,
  address: string,
  otherHost?: string,
): Promise<{ target: Target | undefined } | undefined> {
  const own = parts.urls.parse(address, { otherHost });
  if (!own) return undefined;
  const { pathname, searchParams } = new URL(`http://site${own.path}`);
  const [, handle = own.handle, inPath = ENTRY_PATH.exec(pathname)?.[1]] =
    TRACKBACK_PATH.exec(pathname) ?? [];
  if (!handle) return undefined;
  const anchor = searchParams.get("entry") ?? searchParams.get("anchor") ?? unescape(inPath ?? "");
  return { target: await findTarget(parts, handle, storable(anchor)) };
}
