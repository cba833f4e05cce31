import type { Actor } from "../platform/actor.js";
import type { Parts } from "../platform/parts.js";
import { choiceSetting } from "../platform/settings/setting.js";
import { isArchived, teamsOf } from "./teams/team.js";

export const weblogMakers = choiceSetting("users.whoMayCreateWeblogs", "users", "everyone", [
  "everyone",
  "leaders",
  "admins",
]);

/** For themselves, or as a leader for the members of their team. */
export async function mayCreateWeblog(parts: Parts, actor: Actor): Promise<boolean> {
  const who = parts.settings.get(weblogMakers);
  if (actor.isAdmin || who === "everyone") return true;
  if (actor.id === null || who === "admins") return false;
  return (await teamsOf(parts, actor.id)).some((team) => team.role === "leader" && !isArchived(team));
}
