import type { Actor } from "../platform/actor.js";
import { lockUntilCommit } from "../platform/database/sql.js";
import { invalidField } from "../platform/errors.js";
import { dayStamp } from "../platform/i18n/dates.js";
import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { anchorFrom, freeAnchor, keepFormerAnchor, tidyAnchor } from "./anchors.js";
import type { EntryInput } from "./entry-input.js";
import type { Entry } from "./entry.js";
import { announceEntryChange } from "./entry-scopes.js";
import { entrySaved, type EntryChange } from "./hooks.js";
import { keepRevision, planHistory, type Words } from "./revisions/history.js";
import { settleUnsaved } from "./revisions/unsaved.js";

export interface SaveOptions {
  /** An import: nobody is told, no revision is made, and the anchor is taken as it is. */
  quiet?: boolean;
  /** What only an importer may say. */
  origin?: Partial<Pick<Entry, "uuid" | "authorId" | "byline" | "createdAt" | "updatedAt">>;
  /** Changes nothing but a draft, which may still lack a title. */
  autosave?: { otherFields: Record<string, string> };
}

/** A save that has been checked and formatted. */
interface Save {
  actor: Actor;
  weblog: Weblog;
  before: Entry | undefined;
  input: EntryInput;
  fields: Partial<Entry> & Words & Pick<Entry, "status" | "publishedAt">;
  options: SaveOptions;
}

/** The part of `saveEntry` that runs in its transaction. Gives nothing if `before` is out of date by now. */
export async function writeEntry(tx: Parts, save: Save): Promise<Entry | undefined> {
  const { actor, weblog, before, input, fields, options } = save;
  const { quiet = false, autosave, origin } = options;
  if (!before && input.requestKey && (await isRepeat(tx, weblog, input.requestKey))) return undefined;

  const now = tx.clock.now();
  const writer = origin?.byline ?? actor.fullName;
  const history = planHistory(before, fields, {
    ...input,
    writer,
    now: origin?.updatedAt ?? now,
    autosave: autosave !== undefined,
  });
  const row = {
    ...fields,
    categoryId: await categoryId(tx, weblog, input.categoryId ?? before?.categoryId),
    ...(await chooseAnchor(tx, save)),
    lastSave: { ...history.lastSave, ...autosave },
    ...(fields.status !== "trashed" && { trashedFrom: null }),
    updatedAt: now,
  };
  const entries = tx.db<Entry>("entries").returning("*");
  const [entry] = (await (before
    ? entries
        .where({ weblogId: weblog.id, id: before.id, version: before.version })
        .update({ ...row, version: before.version + 1, ...origin })
    : entries.insert({
        ...row,
        weblogId: weblog.id,
        authorId: actor.id,
        byline: actor.fullName,
        requestKey: input.requestKey || null,
        createdAt: now,
        ...origin,
      }))) as unknown as Entry[];
  if (!entry) return undefined;

  if (before) {
    await keepFormerAnchor(tx, before, entry);
    if (history.keepsBefore && !quiet) await keepRevision(tx, before);
    if (input.requestKey) await settleUnsaved(tx, actor, entry, input.requestKey);
  }
  await tellOfChange(tx, { actor, weblog, entry, before, quiet });
  return entry;
}

/** Tells the other features of a change, and the cache if readers could see it. */
export async function tellOfChange(tx: Parts, change: EntryChange): Promise<void> {
  await entrySaved.run(tx, change);
  await announceEntryChange(tx, change);
}

async function isRepeat(tx: Parts, weblog: Weblog, requestKey: string): Promise<boolean> {
  await lockUntilCommit(tx.db, `request ${weblog.id} ${requestKey}`);
  return (await tx.db("entries").where({ weblogId: weblog.id, requestKey }).first("id")) !== undefined;
}

/** The chosen category, held against deletion until the save is done, or else the weblog's first. */
async function categoryId(tx: Parts, weblog: Weblog, id: number | undefined): Promise<number> {
  const where = { weblogId: weblog.id, ...(id && { id }) };
  const category = await tx
    .db<{ id: number }>("categories")
    .where(where)
    .orderBy("id")
    .forKeyShare()
    .first("id");
  if (!category) throw invalidField("categoryId", "invalid.choice");
  return category.id;
}

async function chooseAnchor(tx: Parts, save: Save): Promise<Pick<Entry, "anchor" | "anchorFixed">> {
  const { weblog, before, fields, options } = save;
  const typed = save.input.anchor === before?.anchor ? "" : (save.input.anchor ?? "");
  // Browsers read a segment of dots alone as a step in the path.
  const asked = options.quiet && /[^.]/.test(typed) ? typed.normalize() : tidyAnchor(typed);
  if (before?.anchorFixed && !asked) return { anchor: before.anchor, anchorFixed: true };
  const title = fields.title || dayStamp(fields.publishedAt ?? tx.clock.now(), weblog.timeZone);
  const isAskedFor = asked !== "";
  return {
    anchor: await freeAnchor(tx, weblog, asked || anchorFrom(title) || "entry", {
      entryId: before?.id,
      isAskedFor,
    }),
    anchorFixed: isAskedFor || fields.status === "published",
  };
}
