import { z } from "zod";
import { commentStatuses } from "../../comments/comment.js";
import type { PortableComment } from "../../comments/transfer.js";
import { formats } from "../../formatting/to-html.js";
import { KB, line, longText } from "../../platform/validation.js";
import { visibilities } from "../../weblogs/weblog.js";

// The shape of our own export, as docs/moving.md describes it. Limits are checked by the operations that store it.

export const FORMAT_NAME = "platen-weblog";
export const FORMAT_VERSION = 1;

export const MANIFEST_FILE = "weblog.json";
export const ENTRIES_FILE = "entries.jsonl";
export const BOOKMARKS_FILE = "bookmarks.opml";
export const WXR_FILE = "wordpress.xml";
/** In that file, the custom field with the id of an entry whose guid is from before an import. */
export const WXR_ID_FIELD = "_platen_id";
export const templatePath = (name: string): string => `templates/${name}.njk`;
export const uploadPath = (name: string): string => `uploads/${name}`;

/** Every file in the zip has this date, so that the same weblog gives the same bytes. */
export const FILE_DATE = new Date(2000, 0, 1);

// Outside these years, an ISO date is one that Postgres or our own reader refuses.
const moment = z.iso
  .datetime({ offset: true })
  .transform((text) => new Date(text))
  .refine((date) => date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999);
const strings = z.array(z.string());

// These two are stored as they come, so their limits are here.
const reviewNote = z.object({ reviewerName: line(500), note: longText(16 * KB), createdAt: moment });
const caughtBy = z.union([
  z.object({ check: z.enum(["builtIn", "site", "weblog", "links"]), detail: longText(64 * KB) }),
  z.object({ check: z.enum(["trap", "slow", "unverified"]) }),
]);

export const manifestSchema = z.object({
  format: z.literal(FORMAT_NAME),
  version: z.literal(FORMAT_VERSION),
  /** Where the weblog was, so that links to it can follow it. */
  addresses: z.object({
    origin: z.url(),
    pages: z.string().min(2).max(300),
    uploads: z.string().min(2).max(300),
  }),
  settings: z.record(z.string(), z.unknown()),
  visibility: z.enum(visibilities).default("public"),
  theme: z.string(),
  /** The theme that the templates were copied from. */
  templatesFrom: z.string().max(200).nullable(),
  appearance: z.object({ accent: z.string(), logo: z.string(), css: z.string() }),
  categories: z.array(
    z.object({
      path: strings.min(1),
      description: z.string(),
      takesClientPosts: z.boolean(),
      formerPaths: z.array(z.string().max(600)).default([]),
    }),
  ),
  templates: z.array(
    z.object({
      name: z.string(),
      description: z.string(),
      link: z.string(),
      contentType: z.string(),
      isHome: z.boolean(),
    }),
  ),
  uploads: z.array(z.object({ name: z.string(), size: z.number(), sha256: z.string(), createdAt: moment })),
  goneAnchors: z.array(z.object({ anchor: z.string().max(300), kind: z.enum(["post", "page"]) })).default([]),
  oldLists: z
    .array(
      z.object({
        address: z.string(),
        format: z.enum(["page", "rss", "atom", "json"]),
        category: z.string(),
        tag: z.string(),
      }),
    )
    .default([]),
});

export const entrySchema = z.object({
  id: z.guid(),
  feedId: z.string().nullable().default(null),
  kind: z.enum(["post", "page"]),
  status: z.enum(["draft", "pending", "published"]),
  title: z.string(),
  anchor: z.string(),
  anchorFixed: z.boolean(),
  formerAnchors: z.array(z.string().max(300)),
  oldAddresses: strings,
  byline: z.string(),
  category: strings,
  tags: strings,
  publishedAt: moment.nullable(),
  createdAt: moment,
  updatedAt: moment,
  format: z.enum(formats),
  // An export that does not say was made when there were no other rules.
  classicMarkdown: z.boolean().nullable().default(true),
  plugins: strings,
  summary: z.string(),
  text: z.string(),
  rightToLeft: z.boolean(),
  pinned: z.boolean().default(false),
  wasPublic: z.boolean().nullable().default(null),
  allowComments: z.boolean(),
  commentDays: z.number(),
  enclosure: z.object({ url: z.string(), type: z.string(), length: z.number() }).nullable(),
  reviewNote: reviewNote.nullish(),
  comments: z.array(
    z.object({
      key: z.string(),
      // The release that gave such ids did not say so.
      hasEarlyId: z.boolean().default(true),
      parentKey: z.string().nullish(),
      kind: z.enum(["comment", "trackback", "pingback", "webmention", "linkback"]),
      name: z.string(),
      email: z.string(),
      url: z.string(),
      title: z.string().optional(),
      content: z.string(),
      isHtml: z.boolean(),
      postedAt: moment,
      status: z.enum(commentStatuses),
      // A check that only a later Platen has is no reason to skip the entry.
      caughtBy: caughtBy.nullish().catch(null),
      member: z.string().nullish(),
    }),
  ),
});

export type Manifest = z.output<typeof manifestSchema>;
export type ExportedEntry = Omit<z.output<typeof entrySchema>, "comments"> & { comments: PortableComment[] };
