import { z } from "zod";
import { requireRole, type Actor } from "../../platform/actor.js";
import { Refusal, refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { line, listOf, rowId, validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { deleteEntry, purgeEntry, restoreEntry } from "../delete-entry.js";
import { editableEntry, saveEntry } from "../save-entry.js";

const MOST_AT_ONCE = 200;

const bulkInput = z.object({
  ids: listOf(rowId).default([]),
  action: z.enum(["publish", "draft", "move", "tag", "delete", "restore", "purge"]),
  moveTo: rowId.optional(),
  newTag: line(100).default(""),
});

type Bulk = z.output<typeof bulkInput>;

export interface BulkResult {
  action: Bulk["action"];
  done: number;
  /** Why each of the others stayed as it was. */
  refusals: Refusal[];
}

/** Does one thing to several entries. Each stands alone, so one that is refused does not stop the rest. */
export async function changeEntries(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<BulkResult> {
  const bulk = validate(bulkInput, input);
  const ids = new Set(bulk.ids);
  requireRole(actor, weblog, bulk.action === "publish" ? "author" : "limited");
  if (ids.size === 0) throw refuse("invalid", "entries.bulk.noneChosen");
  if (ids.size > MOST_AT_ONCE) throw refuse("invalid", "entries.bulk.tooMany", { limit: MOST_AT_ONCE });
  if (bulk.action === "tag" && !bulk.newTag) throw refuse("invalid", "entries.bulk.noTag");

  const refusals: Refusal[] = [];
  for (const id of ids) {
    await changeEntry(parts, actor, weblog, id, bulk).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
    });
  }
  return { action: bulk.action, done: ids.size - refusals.length, refusals };
}

async function changeEntry(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  bulk: Bulk,
): Promise<unknown> {
  const save = (fields: object): Promise<unknown> => saveEntry(parts, actor, weblog, { id, ...fields });
  switch (bulk.action) {
    case "publish":
      return save({ status: "published" });
    case "draft":
      return save({ status: "draft" });
    case "move":
      return save({ categoryId: bulk.moveTo });
    case "tag": {
      const { tags, version } = await editableEntry(parts, actor, weblog, id);
      return save({ version, tags: [...tags, bulk.newTag].join(",") });
    }
    case "delete":
      return deleteEntry(parts, actor, weblog, id);
    case "restore":
      return restoreEntry(parts, actor, weblog, id);
    case "purge":
      return purgeEntry(parts, actor, weblog, id);
  }
}
