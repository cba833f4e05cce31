import { anchorDispenser, wantedAnchor } from "../../entries/anchors.js";
import { sql } from "../../platform/database/sql.js";
import { Refusal } from "../../platform/errors.js";
import { uuidFrom } from "../../platform/syndication/ids.js";
import { storable } from "../../platform/validation.js";
import { detached, type IncomingEntry, type OldList, type Reader } from "../incoming.js";
import { oldAddressOf } from "../old-addresses.js";
import type { Run } from "./run.js";

const UUID = /^urn:uuid:([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

const LONGEST_FEED_ID = 2000;

export interface Place {
  uuid: string;
  feedId: string | null;
  anchor: string;
}

/** What a first reading found. It lets an entry link to one that comes later in the file. */
export interface Plan {
  /** For each reader, its entries' places in the order of the file. */
  places: Map<Reader, Place[]>;
  anchorByOldAddress: Map<string, string>;
  /** The old site's hosts, as `hostOf` gives them. */
  hosts: Set<string>;
  attachments: Set<string>;
  /** By their addresses. */
  lists: Map<string, OldList>;
}

export const hostOf = (url: URL): string => url.host.replace(/^www\./, "");

const uuidOf = (key: string): string => UUID.exec(key)?.[1]?.toLowerCase() ?? uuidFrom(key);

const anchorOf = ({ anchor = "", title, publishedAt }: IncomingEntry, { parts, weblog }: Run): string =>
  wantedAnchor(weblog, {
    old: storable(anchor.slice(0, 220)),
    title: title.slice(0, 500),
    date: publishedAt ?? parts.clock.now(),
  }).anchor;

/** Reads the files through, reports what is skipped, and gives each entry its id and its anchor. */
export async function makePlan(run: Run, readers: Reader[]): Promise<Plan> {
  const { parts, weblog, reporter } = run;
  const plan: Plan = {
    places: new Map(),
    anchorByOldAddress: new Map(),
    hosts: new Set(),
    attachments: new Set(),
    lists: new Map(),
  };
  const present = await sql<{ uuid: string | null; feedId: string | null; anchor: string }>(
    parts.db,
    `select uuid, feed_id, anchor from entries where weblog_id = $1
     union all select null, null, anchor from former_anchors where weblog_id = $1`,
    [weblog.id],
  );
  const anchors = new Map(present.map(({ uuid, anchor }) => [uuid, anchor]));
  const freeAnchor = anchorDispenser(present.map(({ anchor }) => anchor));

  const feedIds = new Set(present.flatMap(({ uuid, feedId }) => [`urn:uuid:${uuid}`, feedId]));

  /** An id such as "17" is unique only within one feed. Of several entries, the first keeps it. */
  function freeFeedId({ feedId }: IncomingEntry, uuid: string): string | null {
    feedIds.add(`urn:uuid:${uuid}`);
    const id = feedId && feedId.length <= LONGEST_FEED_ID ? detached(storable(feedId)) : "";
    if (!id || feedIds.has(id)) return null;
    feedIds.add(id);
    return id;
  }

  function noteHost(address: string | undefined): void {
    const url = address && URL.parse(address);
    if (url && url.host) plan.hosts.add(hostOf(url));
  }

  function place(entry: IncomingEntry, repeats: Map<string, number>): Place {
    // Real files give one id to several entries.
    const first = uuidOf(entry.key);
    const times = (repeats.get(first) ?? 0) + 1;
    repeats.set(first, times);
    const uuid = detached(times === 1 ? first : uuidOf(`${entry.key} ${times}`));
    const anchor = anchors.get(uuid) ?? freeAnchor(detached(anchorOf(entry, run)));
    anchors.set(uuid, anchor);
    noteHost(entry.base);
    for (const address of entry.addresses.map(oldAddressOf))
      if (address && !plan.anchorByOldAddress.has(address)) plan.anchorByOldAddress.set(address, anchor);
    return { uuid, feedId: freeFeedId(entry, uuid), anchor };
  }

  noteHost(run.options.oldSite);
  let done = 0;
  for (const reader of readers) {
    const places: Place[] = [];
    const repeats = new Map<string, number>();
    plan.places.set(reader, places);
    try {
      for await (const item of reader.read()) {
        run.progress({ step: "reading", done });
        if (item.type === "entry") {
          places.push(place(item.entry, repeats));
          done++;
        } else if (item.type === "attachment") {
          plan.attachments.add(item.url);
          noteHost(item.url);
        } else if (item.type === "list") {
          // What is a category for some posts and a tag for others leads to the category.
          const known = plan.lists.get(item.list.address);
          if (!known || (known.tag && item.list.category))
            plan.lists.set(detached(item.list.address), detached(item.list));
        } else reporter.add(item.type === "note" ? "notes" : "skipped", item.name, item.reason);
      }
    } catch (error) {
      if (!(error instanceof Refusal) || (readers.length === 1 && places.length === 0)) throw error;
      reporter.add("problems", reader.name, error);
    }
  }
  return plan;
}
