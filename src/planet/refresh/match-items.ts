import type { Enclosure } from "../../platform/syndication/feed.js";

/** What an item can be known again by. */
export interface Marks {
  guid: string | null;
  url: string | null;
  title: string;
  statedAt: Date | null;
  enclosure: Enclosure | null;
  hash: string;
  textHash: string | null;
}

export interface PreparedItem extends Marks {
  author: string;
  html: string;
  categories: string[];
}

interface Clue {
  /** Nothing if the item lacks what this clue needs. */
  of(item: Marks): unknown;
  /** Whether it holds between items with different guids. */
  outweighsGuid?: true;
}

// Strongest first. Each later one knows an item after another kind of edit.
const CLUES: Clue[] = [
  { of: ({ hash }) => hash, outweighsGuid: true },
  { of: ({ guid }) => guid },
  // A site that moves, or makes up guids as it goes, changes nothing else.
  {
    of: ({ url, title, statedAt, textHash }) => url && [url, title || textHash, statedAt],
    outweighsGuid: true,
  },
  { of: ({ url }) => url },
  { of: ({ enclosure }) => enclosure?.url },
  { of: ({ title, statedAt }) => title && statedAt && [title, statedAt] },
  { of: ({ url, statedAt, title }) => (statedAt ?? title) && [url, statedAt ?? title] },
  { of: ({ url, textHash }) => textHash && [url, textHash] },
];

function keyOf(clue: Clue, item: Marks): string | undefined {
  const key = clue.of(item);
  return key ? JSON.stringify(key) : undefined;
}

/** The keys that exactly one of `items` has, each with its item. */
function singledOut<Item extends Marks>(clue: Clue, items: Item[]): Map<string, Item> {
  const owners = new Map<string, Item>();
  const shared = new Set<string>();
  for (const item of items) {
    const key = keyOf(clue, item);
    if (key === undefined) continue;
    if (owners.has(key)) shared.add(key);
    owners.set(key, item);
  }
  for (const key of shared) owners.delete(key);
  return owners;
}

/**
 * The stored item that each incoming one is, where there is one. A clue counts only if it singles out one item
 * on each side, so a feed that gives all its items one guid or one link still has many items.
 */
export function matchItems<Stored extends Marks>(
  incoming: PreparedItem[],
  stored: Stored[],
): Map<PreparedItem, Stored> {
  const matches = new Map<PreparedItem, Stored>();
  const taken = new Set<Stored>();
  for (const clue of CLUES) {
    if (matches.size === incoming.length || taken.size === stored.length) break;
    const known = singledOut(clue, stored);
    for (const [key, item] of singledOut(clue, incoming)) {
      const match = known.get(key);
      if (!match || matches.has(item) || taken.has(match)) continue;
      if (item.guid && match.guid && item.guid !== match.guid && !clue.outweighsGuid) continue;
      matches.set(item, match);
      taken.add(match);
    }
  }
  return matches;
}
