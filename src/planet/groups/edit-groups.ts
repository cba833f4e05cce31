import { z } from "zod";
import { recordAudit } from "../../accounts/audit.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { brokenConstraint, onlyRow } from "../../platform/database/sql.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { found, invalidField } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { line, listOf, rowId, validate } from "../../platform/validation.js";
import { announcePlanetChange } from "../settings.js";
import { addMembers, findGroup, handleFrom, type Group } from "./group.js";

const groupInput = z.object({
  title: line(200).min(1),
  handle: line(200).default(""),
  description: line(500).default(""),
  subscriptions: listOf(rowId).optional(),
});

/** Adds a group, or with `id` changes one. Without a handle it gets one from its title. */
export async function saveGroup(parts: Parts, actor: Actor, input: unknown, id?: number): Promise<Group> {
  requireGlobalAdmin(actor);
  const { subscriptions, ...typed } = validate(groupInput, input);
  const fields = { ...typed, handle: handleFrom(typed.handle || typed.title) };
  if (fields.handle === "") throw invalidField("handle", "planet.groups.badHandle");
  try {
    return await inTransaction(parts, async (tx) => {
      const groups = tx.db<Group>("planetGroups");
      const group =
        id === undefined
          ? onlyRow(await groups.insert(fields).returning("*"))
          : found((await groups.where({ id }).update(fields).returning("*"))[0]);
      if (subscriptions) {
        await tx.db("planetGroupMembers").where({ groupId: group.id }).delete();
        await addMembers(tx, [group.id], subscriptions);
      }
      await announcePlanetChange(tx);
      return group;
    });
  } catch (error) {
    if (brokenConstraint(error) !== "planet_group_taken") throw error;
    throw invalidField("handle", "planet.groups.taken", { handle: fields.handle });
  }
}

/** The group with this handle or title, which is added if there is none. */
export const groupNamed = async (parts: Parts, actor: Actor, name: string): Promise<Group> =>
  (await findGroup(parts, { handle: handleFrom(name) })) ??
  (await findGroup(parts, { title: name })) ??
  saveGroup(parts, actor, { title: name });

/** Its subscriptions stay. */
export async function deleteGroup(parts: Parts, actor: Actor, id: number): Promise<void> {
  requireGlobalAdmin(actor);
  await inTransaction(parts, async (tx) => {
    const { title } = found(await findGroup(tx, { id }));
    await tx.db("planetGroups").where({ id }).delete();
    await recordAudit(tx, actor, "planetGroupDeleted", { name: title });
    await announcePlanetChange(tx);
  });
}
