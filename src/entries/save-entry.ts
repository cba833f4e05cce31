import { formatEntry } from "../formatting/format-entry.js";
import type { Source } from "../formatting/to-html.js";
import { hasRole, requireRole, type Actor } from "../platform/actor.js";
import { announceWeblogChange } from "../platform/cache/changes.js";
import { lockUntilCommit } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { forbidden, found, invalidField, refuse } from "../platform/errors.js";
import { dayStamp } from "../platform/i18n/dates.js";
import type { Parts } from "../platform/parts.js";
import { validate } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { anchorFrom, freeAnchor } from "./anchors.js";
import { entryInput, type EntryInput } from "./entry-input.js";
import { findEntry, type Entry } from "./entry.js";
import { entryDefaults, entrySaved } from "./hooks.js";
import { readPubTime } from "./pub-time.js";

/** What only an importer may say. */
export interface SaveOptions {
  quiet?: boolean;
  origin?: Partial<Pick<Entry, "uuid" | "authorId" | "byline" | "createdAt" | "updatedAt">>;
}

/** Creates an entry, or with an `id` changes one. Forms, clients and importers all come here. */
export async function saveEntry(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
  { quiet = false, origin }: SaveOptions = {},
): Promise<Entry> {
  requireRole(actor, weblog, "limited");
  const { id, version, requestKey, anchor, publishedAt, pinned, ...given } = withoutUndefined(
    validate(entryInput, input),
  );
  const before = id === undefined ? undefined : found(await findEntry(parts, weblog, id));
  if (before && !mayEdit(actor, weblog, before)) throw forbidden();
  if (before && version !== undefined && version !== before.version)
    throw refuse("conflict", "entries.conflict");

  const defaults = before
    ? {}
    : (Object.assign({}, ...(await entryDefaults.run(parts, { weblog }))) as Partial<Entry>);
  const merged = { ...blank, ...defaults, ...before, ...given };
  if (!merged.title && !quiet) throw invalidField("title", "invalid.required");
  const status =
    merged.status === "published" && !hasRole(actor, weblog, "author") ? "pending" : merged.status;
  const now = parts.clock.now();
  const current = before?.publishedAt ?? null;
  const chosenTime = publishedAt === undefined ? current : readPubTime(publishedAt, weblog.timeZone, current);
  const { format, plugins, summary, text } = merged;
  const html = await formatEntry(parts, weblog, { format, plugins, summary, text });

  return inTransaction(parts, async (tx) => {
    const repeat = !before && requestKey ? await entryOfRequest(tx, weblog, requestKey) : undefined;
    if (repeat) return saveEntry(tx, actor, weblog, { ...(input as object), id: repeat.id });
    const row = {
      ...defaults,
      ...given,
      ...html,
      ...(actor.isAdmin && pinned !== undefined && { pinned }),
      title: merged.title,
      status,
      categoryId: await categoryId(tx, weblog, given.categoryId ?? before?.categoryId),
      publishedAt: chosenTime ?? (status === "published" ? now : null),
      anchor: await chooseAnchor(
        tx,
        weblog,
        before,
        anchor,
        merged.title || dayStamp(chosenTime ?? now, weblog.timeZone),
      ),
      anchorFixed:
        before?.anchorFixed === true ||
        status === "published" ||
        Boolean(anchor && anchor !== before?.anchor),
      updatedAt: now,
    };
    const entries = tx.db<Entry>("entries").returning("*");
    const [entry] = (await (before
      ? entries
          .where({ weblogId: weblog.id, id, version: before.version })
          .update({ ...row, version: before.version + 1, ...origin })
      : entries.insert({
          ...row,
          weblogId: weblog.id,
          authorId: actor.id,
          byline: actor.fullName,
          requestKey: requestKey || null,
          createdAt: now,
          ...origin,
        }))) as unknown as Entry[];
    if (!entry) throw refuse("conflict", "entries.conflict");
    await entrySaved.run(tx, { actor, weblog, entry, before, quiet });
    if (status === "published" || before?.status === "published") await announceWeblogChange(tx, weblog);
    return entry;
  });
}

/** A limited blogger may change only their own entries, and only until they are published. */
export const mayEdit = (actor: Actor, weblog: Weblog, entry: Pick<Entry, "status" | "authorId">): boolean =>
  hasRole(actor, weblog, "author") ||
  (hasRole(actor, weblog, "limited") && entry.authorId === actor.id && entry.status !== "published");

const blank: Source & Pick<Entry, "title" | "status"> = {
  title: "",
  status: "draft",
  format: "html",
  plugins: [],
  summary: "",
  text: "",
};

const withoutUndefined = (input: EntryInput): EntryInput =>
  Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));

async function entryOfRequest(
  tx: Parts,
  weblog: Weblog,
  requestKey: string,
): Promise<{ id: number } | undefined> {
  await lockUntilCommit(tx.db, `request ${weblog.id} ${requestKey}`);
  return tx.db<Entry>("entries").where({ weblogId: weblog.id, requestKey }).first("id");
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

async function chooseAnchor(
  tx: Parts,
  weblog: Weblog,
  before: Entry | undefined,
  typed: string | undefined,
  title: string,
): Promise<string> {
  const isTyped = typed && typed !== before?.anchor;
  if (before?.anchorFixed && !isTyped) return before.anchor;
  const wanted =
    (isTyped && typed.normalize().replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "-")) || anchorFrom(title) || "entry";
  return freeAnchor(tx, weblog, wanted, before?.id);
}
