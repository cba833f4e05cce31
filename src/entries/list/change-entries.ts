import { z } from "zod";
import { requirePermission } from "../../platform/actor.js";
import { Refusal, refuse, type Message } from "../../platform/errors.js";
import { line, listOf, rowId, validate } from "../../platform/validation.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { deleteEntry, purgeEntry, restoreEntry } from "../delete-entry.js";
import { isPublic, type Entry } from "../entry.js";
import { editableEntry, saveEntry } from "../save-entry.js";
import { publishShown } from "./publish-shown.js";

const MOST_AT_ONCE = 200;

/** `ID:VERSION`, as a pair. */
const shownVersion = z
  .string()
  .transform((text): unknown[] => text.split(":"))
  .pipe(z.tuple([rowId, rowId]));

const bulkInput = z.object({
  ids: listOf(rowId).default([]),
  /** The versions that the list showed. An entry that is not among them is published as it is. */
  shown: listOf(shownVersion).default([]),
  action: z.enum(["publish", "draft", "move", "tag", "delete", "restore", "purge"]),
  moveTo: rowId.optional(),
  newTag: line(100).default(""),
});

type Bulk = z.output<typeof bulkInput>;

export interface BulkResult {
  action: Bulk["action"];
  done: number;
  /** Those that were to be published, and wait for their time. They do not count as done. */
  scheduled: Entry[];
  /** Why each of the others stayed as it was. */
  refusals: Refusal[];
  /** What else changed with those that were done. */
  remarks: Message[];
}

/** Does one thing to several entries. Each stands alone, so one that is refused does not stop the rest. */
export async function changeEntries(visit: WeblogVisit): Promise<BulkResult> {
  const { actor, weblog, body } = visit;
  const bulk = validate(bulkInput, body);
  const ids = new Set(bulk.ids);
  requirePermission(actor, weblog, bulk.action === "publish" ? "publish" : "write");
  if (ids.size === 0) throw refuse("invalid", "entries.bulk.noneChosen");
  if (ids.size > MOST_AT_ONCE) throw refuse("invalid", "entries.bulk.tooMany", { limit: MOST_AT_ONCE });
  if (bulk.action === "tag" && !bulk.newTag) throw refuse("invalid", "entries.bulk.noTag");

  const result: BulkResult = { action: bulk.action, done: 0, scheduled: [], refusals: [], remarks: [] };
  for (const id of ids) {
    try {
      if (bulk.action === "publish") await publish(visit, id, bulk, result);
      else await changeEntry(visit, id, bulk).then(() => result.done++);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      result.refusals.push(error);
    }
  }
  return result;
}

async function publish(visit: WeblogVisit, id: number, { shown }: Bulk, result: BulkResult): Promise<void> {
  const { entry, remarks } = await publishShown(visit, { id, version: new Map(shown).get(id) });
  result.remarks.push(...remarks);
  if (isPublic(entry, visit.parts.clock.now())) result.done++;
  else result.scheduled.push(entry);
}

async function changeEntry({ parts, actor, weblog }: WeblogVisit, id: number, bulk: Bulk): Promise<unknown> {
  const save = (fields: object): Promise<unknown> =>
    saveEntry(parts, actor, weblog, { id, ...fields }, { keepsOtherFields: true });
  switch (bulk.action) {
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
