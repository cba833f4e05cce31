import { hash } from "node:crypto";

/** A UUID of version 8 that follows from a name. */
export function uuidFrom(name: string): string {
  const hex = hash("sha256", name);
  return [
    hex.slice(0, 8),
    hex.slice(8, 12),
    `8${hex.slice(13, 16)}`,
    `8${hex.slice(17, 20)}`,
    hex.slice(20, 32),
  ].join("-");
}

/** The id of something that belongs to what has `uuid`, such as the feed of a weblog's tag. */
export const idWithin = (uuid: string, name: string): string => `urn:uuid:${uuidFrom(`${uuid} ${name}`)}`;

/**
 * The ids of items from several weblogs, newest first. An entry that was imported into two has the same UUID and date
 * in both. The one that came first is listed last and keeps it; the other's follows from `ownerOf` too.
 */
export function distinctIds<Item extends { uuid: string }>(
  items: Item[],
  ownerOf: (item: Item) => string | number,
): string[] {
  const first = new Map(items.map((item) => [item.uuid, item]));
  return items.map((item) =>
    first.get(item.uuid) === item ? `urn:uuid:${item.uuid}` : idWithin(item.uuid, String(ownerOf(item))),
  );
}

const URI_CHARACTERS = String.raw`(?:[\w;/?:@&=+$.!~*'(),-]|%[\da-f]{2})`;

const ATOM_ID = new RegExp(
  [
    String.raw`urn:uuid:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`,
    String.raw`urn:(?!uuid:)[a-z\d][a-z\d-]{1,31}:(?:[\w()+,.:=@;$!*'-]|%[\da-f]{2})+`,
    String.raw`tag:(?:[\w.-]+@)?[a-z\d.-]+,\d{4}(?:-\d\d){0,2}:${URI_CHARACTERS}*(?:#${URI_CHARACTERS}*)?`,
    String.raw`(?:https?://|(?!urn:|tag:|https?:)[a-z][a-z\d+.-]*:)(?:${URI_CHARACTERS}|[^\0-\xa0])+(?:#${URI_CHARACTERS}*)?`,
  ]
    .map((pattern) => `^${pattern}$`)
    .join("|"),
  "i",
);

/** RSS and JSON Feed take any text for an id, but Atom only a whole URI. */
export const isAtomId = (id: string): boolean => ATOM_ID.test(id);
