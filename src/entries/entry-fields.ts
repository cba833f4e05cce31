import { snakeCase } from "../platform/database/connect.js";
import type { Entry } from "./entry.js";

interface Field<Value> {
  /** What a new entry has where nobody says otherwise. Without it, whoever makes an entry must say. */
  usual?: Value;
  /** Pages and feeds are given it. */
  forReaders?: true;
  /** A weblog's export carries it as it is. */
  exported?: true;
}

const forReaders = true;
const exported = true;

/** The one description of an entry's columns. Saving, importing, reading and exporting all follow it. */
const FIELDS = {
  id: { forReaders },
  uuid: { forReaders },
  feedId: { usual: null, forReaders, exported },
  weblogId: { forReaders },
  categoryId: { forReaders },
  authorId: { forReaders },
  byline: {},
  kind: { usual: "post", forReaders, exported },
  status: { usual: "draft", forReaders, exported },
  title: { usual: "", forReaders, exported },
  anchor: { forReaders, exported },
  anchorFixed: { exported },
  tags: { usual: [], forReaders, exported },
  publishedAt: { forReaders, exported },
  createdAt: { forReaders, exported },
  updatedAt: { forReaders, exported },
  format: { usual: "html", exported },
  classicMarkdown: { usual: null, exported },
  plugins: { usual: [], forReaders, exported },
  summary: { usual: "", exported },
  text: { usual: "", exported },
  summaryHtml: { forReaders },
  textHtml: { forReaders },
  digest: { usual: null, forReaders },
  rightToLeft: { usual: false, forReaders, exported },
  pinned: { usual: false, forReaders, exported },
  allowComments: { usual: true, forReaders, exported },
  commentDays: { usual: 0, forReaders, exported },
  commentCount: { usual: 0, forReaders },
  enclosure: { usual: null, forReaders, exported },
  wasPublic: { usual: false, exported },
  version: { usual: 1 },
  requestKey: { usual: null },
  lastSave: { usual: null },
  writerId: { usual: null },
  trashedFrom: { usual: null },
  trashedByLimited: { usual: false },
} satisfies { [Name in keyof Entry]: Field<Entry[Name]> };

type Mark = keyof Field<unknown>;

export type FieldWith<Wanted extends Mark> = {
  [Name in keyof Entry]: Wanted extends keyof (typeof FIELDS)[Name] ? Name : never;
}[keyof Entry];

export const fieldNames = Object.keys(FIELDS) as (keyof Entry)[];

export const fieldsWith = <Wanted extends Mark>(mark: Wanted): FieldWith<Wanted>[] =>
  fieldNames.filter((name) => mark in FIELDS[name]) as FieldWith<Wanted>[];

/** For entries as `e`. */
export const columnsOf = (names: (keyof Entry)[]): string =>
  names.map((name) => `e.${snakeCase(name)}`).join(", ");

export const usualFields = Object.fromEntries(
  fieldsWith("usual").map((name) => [name, FIELDS[name].usual]),
) as object as Pick<Entry, FieldWith<"usual">>;

export type NewEntry = Omit<Entry, "id" | FieldWith<"usual">> & Partial<Pick<Entry, FieldWith<"usual">>>;
