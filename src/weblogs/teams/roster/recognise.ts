import type { User } from "../../../accounts/user.js";
import type { Actor } from "../../../platform/actor.js";
import { sql } from "../../../platform/database/sql.js";
import { message } from "../../../platform/errors.js";
import { groupBy } from "../../../platform/lists.js";
import type { Parts } from "../../../platform/parts.js";
import { keyOf, type Step } from "./plan.js";

/** Someone whom an earlier roster brought in. */
interface Remembered extends User {
  teamId: number | null;
  listedName: string;
  listedEmail: string;
  batch: string | null;
}

/** Null for rows without a team. One that is still to be created remembers nobody. */
const scopeOf = ({ team, teamId }: Step): number | null => (team ? (teamId ?? 0) : null);

/** Notes on each step the account that it names. Gives those for which a name alone does not settle it. */
export async function recognise(parts: Parts, actor: Actor, steps: Step[]): Promise<Map<Step, User>> {
  const accounts = await sql<User>(
    parts.db,
    `select * from users where lower(username) in (select lower(unnest($1::text[])))
     union select * from users where email <> '' and lower(email) in (select lower(unnest($2::text[])))`,
    [steps.map(({ username }) => username), steps.map(({ email }) => email)],
  );
  const remembered = await sql<Remembered>(
    parts.db,
    `select u.*, p.team_id, p.name as listed_name, p.email as listed_email, p.batch
     from roster_people p join users u on u.id = p.user_id where coalesce(p.team_id, -1) = any($1) order by u.id`,
    [[...new Set(steps.map((step) => scopeOf(step) ?? -1))]],
  );
  const byUsername = new Map(accounts.map((user) => [keyOf(user.username), user]));
  const byEmail = new Map(accounts.map((user) => [keyOf(user.email), user]));
  // Leaders know whose an address is only if one of them listed it, or its owner accepted an invitation there.
  const known = remembered.filter(
    ({ sponsorId, batch }) => actor.isAdmin || sponsorId !== null || batch === null,
  );
  const byListedEmail = new Map(known.map((each) => [`${each.teamId} ${keyOf(each.listedEmail)}`, each]));

  for (const step of steps) {
    // The address is then not looked at, so that no answer tells whether the two belong together.
    step.user = byUsername.get(keyOf(step.username));
    if (step.user || !step.email) continue;
    const listed = byListedEmail.get(`${scopeOf(step)} ${keyOf(step.email)}`);
    const holder = byEmail.get(keyOf(step.email));
    step.user = listed ?? (actor.isAdmin ? holder : undefined);
    if (holder && !step.user) step.outcome = "inviteAddress";
    // As when brother and sister are listed with a parent's address.
    if (listed?.listedName && step.fullName && listed.listedName !== keyOf(step.fullName))
      step.problem = message("roster.problem.addressOfAnother", { username: listed.username });
  }
  return recogniseByName(steps, remembered);
}

/**
 * A name alone stands for someone whom an earlier roster made for the same team, and each of them for one row only.
 * That is sure enough if most of that roster is here again. Otherwise it may well be a namesake.
 */
function recogniseByName(steps: Step[], remembered: Remembered[]): Map<Step, User> {
  const named = new Set(steps.map((step) => `${scopeOf(step)} ${step.user?.id}`));
  const unnamed = remembered.filter(({ teamId, id }) => !named.has(`${teamId} ${id}`));
  const byName = groupBy(unnamed, ({ teamId, listedName }) => `${teamId} ${listedName}`);
  const guesses = new Map<Step, Remembered>();
  for (const step of steps.filter(({ username, email }) => !username && !email)) {
    const guess = byName.get(`${scopeOf(step)} ${keyOf(step.fullName)}`)?.shift();
    if (guess) guesses.set(step, guess);
  }

  const batchOf = ({ teamId, batch }: Remembered): string => `${teamId} ${batch}`;
  const whole = groupBy(remembered, batchOf);
  const absent = groupBy([...byName.values()].flat(), batchOf);
  const doubts = new Map<Step, User>();
  for (const [step, guess] of guesses) {
    const size = (batches: typeof whole): number => batches.get(batchOf(guess))?.length ?? 0;
    if (size(absent) * 2 < size(whole)) step.user = guess;
    else doubts.set(step, guess);
  }
  return doubts;
}
