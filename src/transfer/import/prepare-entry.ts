import type { PortableComment } from "../../comments/transfer.js";
import type { NewEntry } from "../../entries/entry-fields.js";
import { entryInput } from "../../entries/entry-input.js";
import { defaultsOfEntry } from "../../entries/save-entry.js";
import { normalizeTags } from "../../entries/tags.js";
import { formatEntry } from "../../formatting/format-entry.js";
import type { Source } from "../../formatting/to-html.js";
import { message } from "../../platform/errors.js";
import { shorten } from "../../platform/html/plain-text.js";
import { withoutUndefined } from "../../platform/lists.js";
import { storable, validate } from "../../platform/validation.js";
import type { IncomingEntry } from "../incoming.js";
import { oldAddressOf } from "../old-addresses.js";
import { Categories } from "./categories.js";
import type { Relinker } from "./links.js";
import { withMemberMarks, type Member } from "./member-marks.js";
import type { Place } from "./plan.js";
import type { Run } from "./run.js";

const LONGEST_TITLE = 500;

export interface PreparedEntry {
  row: NewEntry & Source;
  comments: PortableComment[];
  reviewNote: IncomingEntry["reviewNote"];
  oldAddresses: string[];
  formerAnchors: string[];
}

export const commentsOf = (entry: IncomingEntry, now: Date): PortableComment[] =>
  (entry.comments?.() ?? []).map((comment) => ({
    ...comment,
    postedAt: comment.postedAt ?? entry.publishedAt ?? now,
  }));

/** Checks and formats entries as `saveEntry` does, with what they all need looked up once. */
export async function entryPreparer(
  run: Run,
  members: Member[],
  relink: Relinker,
): Promise<(entry: IncomingEntry, place: Place) => Promise<PreparedEntry>> {
  const { parts, actor, weblog, reporter } = run;
  const categories = await Categories.of(run);
  const defaults = await defaultsOfEntry(parts, weblog);
  const usualAuthor = members.find(({ id }) => id === actor.id) ?? members[0];

  return async (entry, { uuid, feedId, anchor }) => {
    const now = parts.clock.now();
    const { format = "html", classicMarkdown = null, plugins = [], summary = "", text } = entry.body();
    const enclosure = entry.enclosure && {
      ...entry.enclosure,
      url: await relink.address(entry.enclosure.url, entry),
    };
    const categoryId = await categories.idOf(entry.category ?? []);
    const tags = categoryId ? entry.tags : [entry.category?.at(-1)?.name ?? "", ...entry.tags];
    const valid = validate(entryInput, {
      title: shorten(entry.title, LONGEST_TITLE),
      plugins,
      summary: await relink.text(summary, format, entry),
      text: await relink.text(text, format, entry),
      tags: [...new Set(tags)].slice(0, 200).map((tag) => shorten(tag, 100)),
      commentDays: entry.commentDays,
      enclosure,
    });
    const source = {
      format,
      classicMarkdown,
      plugins: valid.plugins ?? [],
      summary: valid.summary ?? "",
      text: valid.text ?? "",
    };
    const html = await formatEntry(parts, weblog, source, (dropped) =>
      reporter.add("notes", entry.title, message("import.note.dropped", { names: dropped.join(", ") })),
    );

    const note = (key: string): void => reporter.add("notes", entry.title, message(key));
    if (entry.isRestricted) note("import.note.restricted");
    if (entry.title.length > LONGEST_TITLE) note("import.note.longTitle");
    if (!categoryId) note("import.note.categoryAsTag");
    if (entry.pinned && !actor.isAdmin) note("import.note.notPinned");
    const status = entry.isRestricted ? "draft" : entry.status;
    if (status === "published" && !entry.publishedAt && entry.kind === "post") note("import.note.noDate");
    const publishedAt = entry.publishedAt ?? (status === "published" ? now : null);
    const written = publishedAt && publishedAt < now ? publishedAt : now;
    const byline = storable(shorten(entry.byline ?? "", 200)).trim();
    const author = byline ? members.find(({ fullName }) => fullName === byline) : usualAuthor;
    return {
      row: {
        ...defaults,
        ...withoutUndefined({
          title: valid.title,
          tags: normalizeTags(valid.tags ?? [], weblog.locale),
          commentDays: valid.commentDays,
          enclosure: valid.enclosure,
          rightToLeft: entry.rightToLeft,
          allowComments: entry.allowComments,
        }),
        uuid,
        feedId,
        weblogId: weblog.id,
        categoryId: categoryId ?? categories.usualId,
        authorId: author?.id ?? null,
        byline: byline || (author?.fullName ?? weblog.name),
        kind: entry.kind,
        status,
        anchor,
        anchorFixed: status === "published" || (entry.anchorFixed ?? Boolean(entry.anchor)),
        ...source,
        ...html,
        pinned: actor.isAdmin && (entry.pinned ?? false),
        wasPublic: entry.wasPublic ?? null,
        publishedAt,
        createdAt: entry.createdAt ?? written,
        updatedAt: entry.updatedAt ?? written,
      },
      comments: withMemberMarks(run, members, entry.title, commentsOf(entry, now)),
      reviewNote: entry.reviewNote,
      oldAddresses: entry.addresses.flatMap((address) => oldAddressOf(address) ?? []),
      formerAnchors: (entry.formerAnchors ?? []).map(storable),
    };
  };
}
