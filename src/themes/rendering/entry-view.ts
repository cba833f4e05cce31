import {
  findPublicEntry,
  type Neighbour,
  type PublicEntry,
  type Reading,
} from "../../entries/public-entries.js";
import { dayStamp } from "../../platform/i18n/dates.js";
import { directionOf } from "../../platform/i18n/letters.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import type { Link, WeblogView } from "./template-page.js";

export const viewOfEntry = ({ urls }: Parts, weblog: Weblog, entry: PublicEntry): WeblogView => ({
  kind: "entry",
  title: entry.title,
  url: urls.entry(weblog, entry.anchor),
  entries: [entry],
  month: dayStamp(entry.publishedAt, weblog.timeZone).slice(0, 6),
});

/** The page of one public entry. */
export async function entryView(
  reading: Reading,
  weblog: Weblog,
  anchor: string,
): Promise<WeblogView | undefined> {
  const entry = await findPublicEntry(reading, weblog, anchor);
  if (!entry) return undefined;
  const link = (neighbour: Neighbour): Link | undefined =>
    neighbour && entry.kind === "post"
      ? {
          url: reading.parts.urls.entry(weblog, neighbour.anchor),
          title: neighbour.title,
          direction: directionOf(neighbour, weblog.locale),
        }
      : undefined;
  return { ...viewOfEntry(reading.parts, weblog, entry), older: link(entry.older), newer: link(entry.newer) };
}
