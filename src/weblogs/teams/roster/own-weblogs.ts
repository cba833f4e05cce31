import type { User } from "../../../accounts/user.js";
import { operator } from "../../../platform/actor.js";
import type { Parts } from "../../../platform/parts.js";
import { createWeblog } from "../../create-weblog.js";
import { reservedHandles } from "../../weblog-fields.js";
import type { Team } from "../team.js";
import { freeNames, type NameGiver } from "../../../accounts/free-names.js";

const handleOf = (username: string): string => username.toLowerCase().replaceAll(".", "-");

/** Gives each of these usernames the nearest handle that is free. */
export async function freeHandles(parts: Parts, usernames: string[]): Promise<NameGiver> {
  const handles = { table: "weblogs", column: "handle", joiner: "-" };
  const take = await freeNames(parts, handles, usernames.map(handleOf), reservedHandles);
  return (username) => take(handleOf(username));
}

/** A new account's first weblog, which bears its owner's name. The caller has made sure that it may be created. */
export async function createOwnWeblog(
  tx: Parts,
  owner: User,
  handle: string,
  team: Team | undefined,
): Promise<void> {
  // A title is HTML.
  const title = owner.fullName
    .replace(/&(?=\S)/g, "&amp;")
    .replaceAll("<", "&lt;")
    .slice(0, 200);
  const whose = team ? { teamId: team.id } : { visibility: "members" };
  await createWeblog(tx, operator, owner.id, { handle, title, ...whose });
}
