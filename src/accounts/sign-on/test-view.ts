import { Refusal } from "../../platform/errors.js";
import { Hook } from "../../platform/hooks.js";
import type { Visit } from "../../platform/http/gates.js";
import { view, type Reply } from "../../platform/http/replies.js";
import { isInGroups, limitAgainst, ProviderFailure, type Identity } from "./identity.js";
import { foresee } from "./linked-accounts.js";
import { rules } from "./settings.js";

/** The names of the teams into which these groups lead. */
export const teamsOfGroups = new Hook<string[], string[]>();

/** Of a token's checks, which say nothing of the person. */
const PLUMBING = ["nonce", "at_hash", "c_hash", "s_hash", "sid", "jti"];

/** Shows an admin what a provider sent and what a login would make of it, or why it failed. It changes nothing. */
export async function testView({ parts, t }: Visit, outcome: Identity | Refusal): Promise<Reply> {
  if (outcome instanceof ProviderFailure)
    return view("accounts/sign-on/test", { failure: outcome.detail, suspect: outcome.suspect });
  if (outcome instanceof Refusal)
    return view("accounts/sign-on/test", { failure: t(outcome.reason.key, outcome.reason.values) });
  const groups = outcome.groups ?? [];
  const sent = Object.entries(outcome.sent).filter(([name]) => !PLUMBING.includes(name));
  return view("accounts/sign-on/test", {
    identity: { ...outcome, refreshToken: undefined },
    isRechecked: outcome.provider === "ldap" || outcome.refreshToken !== undefined,
    sent: sent.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
    limit: limitAgainst(parts, outcome.provider, outcome),
    account: await foresee(parts, outcome),
    isAdmin: isInGroups(groups, parts.settings.get(rules.adminGroups)),
    teams: (await teamsOfGroups.run(parts, groups)).flat(),
  });
}
