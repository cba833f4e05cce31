import { z } from "zod";
import { IS_ACTIVE, type User } from "../../accounts/user.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, refuse } from "../../platform/errors.js";
import { queueLetter } from "../../platform/mail/letters.js";
import type { Parts } from "../../platform/parts.js";
import { KB, longText, validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { whoMustAct } from "../../weblogs/who-must-act.js";
import { findEntry, isPublic, type Entry } from "../entry.js";
import type { EntryChange } from "../hooks.js";
import { saveEntry } from "../save-entry.js";

export interface ReviewNote {
  entryId: number;
  reviewerName: string;
  note: string;
  createdAt: Date;
}

/** The entry's author, if they can log in, still belong to the weblog, and are not the one who acts. */
async function authorToTell(
  tx: Parts,
  actor: Actor,
  { weblogId, authorId }: Entry,
): Promise<User | undefined> {
  const [author] = await sql<User>(
    tx.db,
    `select * from users u where id = $2 and id is distinct from $3 and ${IS_ACTIVE}
       and exists (select from weblog_roles where weblog_id = $1 and user_id = u.id)`,
    [weblogId, authorId, actor.id],
  );
  return author;
}

const editUrl = ({ urls }: Parts, weblog: Weblog, entry: Entry): string =>
  urls.absolute(urls.editor(weblog, `entries/${entry.id}`));

/** Tells authors of a newly pending entry, and its writer when it is published. */
export async function followReview(
  tx: Parts,
  { actor, weblog, entry, before, quiet }: EntryChange,
): Promise<void> {
  if (entry.status === before?.status || (entry.status !== "pending" && entry.status !== "published")) return;
  if (before) await tx.db("reviewNotes").where({ entryId: entry.id }).delete();
  if (quiet) return;
  const values = { name: actor.fullName, title: entry.title, weblog: weblog.name };
  if (entry.status === "pending") {
    const url = editUrl(tx, weblog, entry);
    for (const reviewer of await whoMustAct(tx, weblog, "editAll"))
      if (reviewer.id !== actor.id) await queueLetter(tx, reviewer, "pending", { ...values, url });
  } else if (before?.status === "pending") {
    const writer = await authorToTell(tx, actor, entry);
    const url = tx.urls.absolute(tx.urls.entry(weblog, entry.anchor));
    const letter = isPublic(entry, tx.clock.now()) ? "published" : "scheduled";
    if (writer) await queueLetter(tx, writer, letter, { ...values, url });
  }
}

const noteField = z.object({
  note: longText(16 * KB)
    .trim()
    .min(1),
});

/** Gives the note, or refuses. */
export function checkSendBack({ status }: Entry, input: unknown): string {
  const { note } = validate(noteField, input);
  if (status !== "pending") throw refuse("conflict", "review.notPending");
  return note;
}

/** Makes a pending entry a draft again, with a note for its writer. Tells whether a mail went out. */
export async function sendBack(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  input: unknown,
): Promise<boolean> {
  requirePermission(actor, weblog, "editAll");
  const pending = found(await findEntry(parts, weblog, id));
  const note = checkSendBack(pending, input);
  return inTransaction(parts, async (tx) => {
    const entry = await saveEntry(tx, actor, weblog, { id, version: pending.version, status: "draft" });
    await tx
      .db<ReviewNote>("reviewNotes")
      .insert({ entryId: id, reviewerName: actor.fullName, note, createdAt: tx.clock.now() })
      .onConflict("entryId")
      .merge();
    const writer = await authorToTell(tx, actor, entry);
    const values = { name: actor.fullName, title: entry.title, weblog: weblog.name, note };
    return writer
      ? queueLetter(tx, writer, "sentBack", { ...values, url: editUrl(tx, weblog, entry) })
      : false;
  });
}
