import { randomUUID } from "node:crypto";
import { formatEntry } from "../formatting/format-entry.js";
import type { Formatted, Source } from "../formatting/to-html.js";
import { may, requirePermission, type Actor } from "../platform/actor.js";
import { lockUntilCommit, prepared, sql } from "../platform/database/sql.js";
import { inTransactionOf } from "../platform/database/transaction.js";
import { forbidden, found, invalidField, refuse, type Refusal } from "../platform/errors.js";
import { withoutUndefined } from "../platform/lists.js";
import type { Parts } from "../platform/parts.js";
import { validate } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { addEntries } from "./add-entries.js";
import { freeAnchor, keepFormerAnchor, lockAnchors, wantedAnchor } from "./anchors.js";
import { tellOfChange } from "./entry-changes.js";
import { usualFields } from "./entry-fields.js";
import { entryInput, type EntryInput } from "./entry-input.js";
import { findEntry, hasBeenPublic, isPublic, type Entry } from "./entry.js";
import { entryDefaults } from "./hooks.js";
import { withMarkdownRules } from "./markdown-rules.js";
import { readPubTime } from "./pub-time.js";
import { keepRevision, otherFieldsBeside, planHistory } from "./revisions/history.js";
import { settleUnsaved } from "./revisions/unsaved.js";
import { normalizeTags } from "./tags.js";

export interface SaveOptions {
  /** An import: nobody is told, no revision is made, and the anchor counts as an old one. */
  quiet?: boolean;
  /** What only an importer may say. */
  origin?: Partial<Pick<Entry, "authorId" | "byline" | "createdAt" | "updatedAt">>;
  /** Changes nothing but a draft, which may still lack a title. */
  autosave?: { otherFields: Record<string, string> };
  /** For a change from outside the entry's form, which leaves what an autosave put aside. */
  keepsOtherFields?: boolean;
  /** Runs in the save's transaction. One that the caller began would be held open while the text is formatted. */
  alongside?: (tx: Parts, entry: Entry) => Promise<void>;
}

/** A save that has been checked and formatted. */
interface Save {
  actor: Actor;
  weblog: Weblog;
  before: Entry | undefined;
  input: EntryInput;
  fields: Partial<Entry> & Source & Formatted & Pick<Entry, "title" | "status" | "publishedAt">;
  options: SaveOptions;
}

/** Creates an entry, or with an `id` changes one. Forms and clients come here, and an import for its changes. */
export async function saveEntry(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
  options: SaveOptions = {},
): Promise<Entry> {
  requirePermission(actor, weblog, "write");
  const valid = withoutUndefined(validate(entryInput, input));
  if (valid.tags) valid.tags = normalizeTags(valid.tags, weblog.locale);
  // Formatting holds no lock. If another save gets in meanwhile, this one is weighed again against that.
  for (;;) {
    const entry = await trySave(parts, actor, weblog, valid, options);
    if (entry) return entry;
  }
}

async function trySave(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: EntryInput,
  options: SaveOptions,
): Promise<Entry | undefined> {
  const { id, version, requestKey, edits, anchor, publishedAt, repeatedTime, pinned, ...given } = input;
  const before = await entryOfInput(parts, weblog, input);
  if (before && !mayEdit(actor, weblog, before)) throw cannotEdit(actor, weblog, before);
  if (before && options.autosave && (before.status !== "draft" || hasSaved(before, input))) throw conflict();
  if (before && isChangedElsewhere(before, input)) throw conflict();

  const defaults = before ? {} : await defaultsOfEntry(parts, weblog);
  const { title, format, plugins, summary, text, ...merged } = {
    ...usualFields,
    ...defaults,
    ...before,
    ...given,
  };
  const status = merged.status === "published" && !may(actor, weblog, "publish") ? "pending" : merged.status;
  // An entry that has no title, from an import or an autosave, can still be moved or tagged.
  const needsTitle = !before || given.title !== undefined || (status !== before.status && status !== "draft");
  if (!title && needsTitle && !options.quiet && !options.autosave) {
    throw invalidField("title", "invalid.required");
  }
  const time = readPubTime(input, weblog.timeZone, before?.publishedAt ?? null);
  const source = await withMarkdownRules(parts, { format, plugins, summary, text }, before);
  // An import changes only links, which is no edit.
  if (before && options.quiet) source.classicMarkdown = before.classicMarkdown;
  const fields = {
    ...defaults,
    ...given,
    ...source,
    ...(await formatEntry(parts, weblog, source)),
    ...(actor.isAdmin && pinned !== undefined && { pinned }),
    title,
    status,
    publishedAt: time ?? (status === "published" ? parts.clock.now() : null),
  };
  return inTransactionOf(parts, weblog, (tx) =>
    writeEntry(tx, { actor, weblog, before, input, fields, options }),
  );
}

/** The part of `saveEntry` that runs in its transaction. Gives nothing if `before` is out of date by now. */
async function writeEntry(tx: Parts, save: Save): Promise<Entry | undefined> {
  const { actor, weblog, before, input, fields, options } = save;
  const { quiet = false, autosave, origin } = options;
  if (!before && input.requestKey && (await isRepeat(tx, weblog, input.requestKey))) return undefined;

  const now = tx.clock.now();
  const writer = origin?.byline ?? actor.fullName;
  const history = planHistory(before, fields, {
    ...input,
    writer,
    writerId: origin?.byline === undefined ? actor.id : null,
    now: origin?.updatedAt ?? now,
    autosave: autosave !== undefined,
  });
  const stillTyped = before && options.keepsOtherFields && otherFieldsBeside(before, input);
  const lastSave = { ...history.lastSave, ...stillTyped, ...autosave };
  const wasPublic = isPublic(fields, now) || (before ? hasBeenPublic(before, now) : false);
  const row = { ...fields, lastSave, writerId: history.writerId, wasPublic, updatedAt: now, ...origin };
  const entry = await (before ? changeRow(tx, save, before, row) : addRow(tx, save, row));
  if (!entry) return undefined;

  if (before) {
    await keepFormerAnchor(tx, before, entry);
    if (history.keepsBefore && !quiet) await keepRevision(tx, before);
    if (input.requestKey) await settleUnsaved(tx, actor, entry, input);
  }
  await tellOfChange(tx, { actor, weblog, entry, before, quiet });
  await options.alongside?.(tx, entry);
  return entry;
}

async function isRepeat(tx: Parts, weblog: Weblog, requestKey: string): Promise<boolean> {
  await lockUntilCommit(tx.db, `request ${weblog.id} ${requestKey}`);
  const text = "select from entries where weblog_id = $1 and request_key = $2";
  return (await sql(tx.db, text, [weblog.id, requestKey])).length > 0;
}

type Row = Save["fields"] & Pick<Entry, "lastSave" | "writerId" | "updatedAt">;

async function addRow(tx: Parts, save: Save, row: Row): Promise<Entry> {
  const { actor, weblog, input } = save;
  const { anchor: wanted, anchorFixed, mayTakeOver } = anchorOf(tx, save);
  await lockAnchors(tx, weblog, "add");
  const { categoryId, isFormer } = await placeFor(tx, weblog, row.categoryId, wanted);
  if (!categoryId) throw noSuchCategory();
  const fields = {
    uuid: randomUUID(),
    weblogId: weblog.id,
    authorId: actor.id,
    byline: actor.fullName,
    requestKey: input.requestKey || null,
    createdAt: tx.clock.now(),
    ...row,
    categoryId,
    anchorFixed,
  };
  let [entry] = isFormer && !mayTakeOver ? [] : await addEntries(tx, [{ ...fields, anchor: wanted }]);
  while (!entry) {
    // Those who want the same anchor take turns, or all would try for the same number.
    await lockUntilCommit(tx.db, `anchor ${weblog.id} ${wanted}`);
    [entry] = await addEntries(tx, [
      { ...fields, anchor: await freeAnchor(tx, weblog, wanted, { mayTakeOver }) },
    ]);
  }
  return entry;
}

async function changeRow(tx: Parts, save: Save, before: Entry, row: Row): Promise<Entry | undefined> {
  const { weblog } = save;
  const { categoryId } = await placeFor(tx, weblog, row.categoryId ?? before.categoryId);
  if (!categoryId && row.categoryId) throw noSuchCategory();
  // Its category was deleted meanwhile, so it is in another by now.
  if (!categoryId) return undefined;
  const [entry] = await tx
    .db<Entry>("entries")
    .where({ weblogId: weblog.id, id: before.id, version: before.version })
    .update({
      ...row,
      categoryId,
      ...(await changedAnchor(tx, save, before)),
      ...(row.status !== "trashed" && { trashedFrom: null, trashedByLimited: false }),
      version: before.version + 1,
    })
    .returning("*");
  return entry;
}

const noSuchCategory = (): Refusal => invalidField("categoryId", "invalid.choice");

interface Place {
  categoryId: number | null;
  isFormer: boolean;
}

/**
 * The category, or else the weblog's first. The weblog and then the category are held against deletion until the save
 * is done, in the order in which a deletion takes them. The same statement asks whether `anchor` is another entry's
 * former address, since every round trip slows a save.
 */
async function placeFor(tx: Parts, weblog: Weblog, id: number | undefined, anchor = ""): Promise<Place> {
  const [place] = await prepared<Place>(
    tx.db,
    `with held as materialized (select from weblogs where id = $1 for key share)
     select exists (select from former_anchors where weblog_id = $1 and anchor = $3) as is_former,
       (select id from categories where weblog_id = $1 and id = coalesce($2, id) order by id limit 1 for key share)
         as category_id
     from held`,
    [weblog.id, id, anchor],
  );
  return found(place);
}

type Anchor = Pick<Entry, "anchor" | "anchorFixed">;

/** The anchor that was typed, or else one from the title. Another entry may have it. */
function anchorOf(tx: Parts, save: Save): Anchor & { isAskedFor: boolean; mayTakeOver: boolean } {
  const { weblog, before, fields, options } = save;
  const typed = save.input.anchor === before?.anchor ? "" : (save.input.anchor ?? "");
  const { anchor, isAskedFor } = wantedAnchor(weblog, {
    ...(options.quiet ? { old: typed } : { typed }),
    title: fields.title,
    date: fields.publishedAt ?? tx.clock.now(),
  });
  return {
    anchor,
    anchorFixed: isAskedFor || fields.status === "published",
    isAskedFor,
    // Readers hold former addresses. One is given up only on purpose, to an entry that they can read at once.
    mayTakeOver: isAskedFor && isPublic(fields, tx.clock.now()),
  };
}

async function changedAnchor(tx: Parts, save: Save, before: Entry): Promise<Anchor | undefined> {
  const { isAskedFor, mayTakeOver, ...wanted } = anchorOf(tx, save);
  // An anchor that no reader can hold follows the title again when it is cleared.
  const isCleared = save.input.anchor === "" && before.status !== "published" && !before.wasPublic;
  const stays = before.anchorFixed && !isAskedFor && !isCleared;
  // A draft from an earlier release may hold another entry's former address, and must not go out with it.
  const goesOut = save.fields.status === "published" && before.status !== "published" && !before.wasPublic;
  if (stays && !goesOut) return undefined;
  const { anchor, anchorFixed } = stays ? before : wanted;
  await lockAnchors(tx, save.weblog, "change");
  return {
    anchor: await freeAnchor(tx, save.weblog, anchor, { entryId: before.id, mayTakeOver }),
    anchorFixed,
  };
}

/** A limited blogger may change only their own entries, and only until they are published. */
export const mayEdit = (
  actor: Actor,
  weblog: Weblog,
  entry: Pick<Entry, "status" | "authorId"> & Partial<Pick<Entry, "trashedFrom">>,
): boolean =>
  may(actor, weblog, "editAll") ||
  (may(actor, weblog, "write") &&
    entry.authorId === actor.id &&
    (entry.trashedFrom ?? entry.status) !== "published");

/** Why `mayEdit` says no. A writer may have had their entry open while it was published. */
export const cannotEdit = (actor: Actor, weblog: Weblog, entry: Entry, key = "entries.published"): Refusal =>
  entry.authorId === actor.id && (entry.trashedFrom ?? entry.status) === "published"
    ? refuse("forbidden", key, { isOfTeam: String(weblog.teamRules.includes("approveEntries")) })
    : forbidden();

/** An entry of the weblog that the actor may edit, or a refusal. */
export async function editableEntry(parts: Parts, actor: Actor, weblog: Weblog, id: number): Promise<Entry> {
  const entry = found(await findEntry(parts, weblog, id));
  if (!mayEdit(actor, weblog, entry)) throw cannotEdit(actor, weblog, entry);
  return entry;
}

/** The entry that the input names, or that its form has made already. */
export async function entryOfInput(
  parts: Parts,
  weblog: Weblog,
  { id, requestKey }: Pick<EntryInput, "id" | "requestKey">,
): Promise<Entry | undefined> {
  if (id !== undefined) return found(await findEntry(parts, weblog, id));
  return requestKey
    ? parts.db<Entry>("entries").where({ weblogId: weblog.id, requestKey }).first()
    : undefined;
}

export const defaultsOfEntry = async (parts: Parts, weblog: Weblog): Promise<Partial<Entry>> =>
  Object.assign({}, ...(await entryDefaults.run(parts, { weblog }))) as Partial<Entry>;

type FormState = Pick<EntryInput, "requestKey" | "version" | "edits">;

const isSavedFrom = ({ lastSave }: Entry, { requestKey }: FormState): boolean =>
  Boolean(requestKey) && lastSave?.formKey === requestKey;

/** Whether the entry was saved from somewhere else since the form was opened. */
export const isChangedElsewhere = (entry: Entry, form: FormState): boolean =>
  form.version !== undefined && form.version !== entry.version && !isSavedFrom(entry, form);

/** Whether the entry already holds these edits of the form, or later ones. */
export const hasSaved = (entry: Entry, form: FormState): boolean =>
  isSavedFrom(entry, form) && (form.edits ?? 0) <= (entry.lastSave?.edits ?? 0);

const conflict = (): Error => refuse("conflict", "entries.conflict");
