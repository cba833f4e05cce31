import { z } from "zod";
import { newPassword } from "../../../accounts/passwords.js";
import { foreignDomain } from "../../../accounts/registration-settings.js";
import { requireGlobalAdmin, type Actor } from "../../../platform/actor.js";
import { sql } from "../../../platform/database/sql.js";
import { message, refuse, type Message } from "../../../platform/errors.js";
import { canSendMail } from "../../../platform/mail/mail-queue.js";
import type { Parts } from "../../../platform/parts.js";
import { siteLocale } from "../../../platform/settings/core-settings.js";
import { mayCreateWeblog } from "../../who-may-create.js";
import { accountsLeft, sponsorOf } from "../joining/newcomers.js";
import { findTeamByName, refuseIfArchived, requireLeader, type Team } from "../team.js";
import { ownProblem, problemIn, roleReader } from "./check-rows.js";
import { freeNames, usernameMaker } from "../../../accounts/free-names.js";
import { rules, takesPasswords } from "../../../accounts/sign-on/settings.js";
import { freeHandles } from "./own-weblogs.js";
import { keyOf, makesAccount, totalsOf, type Plan, type RosterOptions, type Step } from "./plan.js";
import type { Roster } from "./read-roster.js";
import { recognise } from "./recognise.js";

/** The language of the accounts that an actor makes. */
export const localeFor = (parts: Parts, actor: Actor): string =>
  actor.id === null ? parts.settings.get(siteLocale) : actor.locale;

/** Works out what loading a roster would do, and changes nothing. */
export async function planRoster(
  parts: Parts,
  actor: Actor,
  roster: Roster,
  options: RosterOptions,
): Promise<Plan> {
  const { team, usualTeam = "", weblogs } = options;
  if (team) await requireLeader(parts, actor, team);
  else requireGlobalAdmin(actor);
  if (team) refuseIfArchived(team);
  if (weblogs && !(await mayCreateWeblog(parts, actor))) throw refuse("forbidden", "weblogs.askToCreate");

  const roleOf = roleReader(parts, roster.rows);
  const steps = roster.rows.map((typed): Step => {
    const row = { ...typed, team: typed.team || usualTeam.trim() };
    return { ...row, role: roleOf(row.role) ?? "member", problem: ownProblem(row, roleOf(row.role)) };
  });
  const sound = (): Step[] => steps.filter(({ problem }) => !problem);
  const notes = [...roster.notes, ...(team ? keepToTeam(sound(), team) : [])];
  const newTeams = team ? [] : await findTeams(parts, sound());
  const doubts = await recognise(parts, actor, sound());
  findRepeats(sound());
  await settleOutcomes(parts, actor, sound());
  await giveUsernames(parts, actor, steps);
  for (const [step, { username: known }] of doubts)
    step.problem = message("roster.problem.namesake", {
      same: `${step.fullName} <${known}>`,
      other: `${step.fullName} <${step.username}>`,
    });
  const newcomers = sound().filter(makesAccount);
  if (weblogs) {
    const handleFor = await freeHandles(
      parts,
      newcomers.map(({ username }) => username),
    );
    for (const step of newcomers) step.handle = handleFor(step.username);
  }
  const plan = { steps, newTeams, notes };
  return { ...plan, obstacle: await beyondAllowance(parts, actor, plan) };
}

/** A column with one value is the list's own word for the team. With several, it is more than one team's list. */
function keepToTeam(steps: Step[], team: Team): Message[] {
  const named = new Map(steps.filter((step) => step.team).map((step) => [keyOf(step.team), step.team]));
  for (const step of steps) {
    if (named.size > 1 && step.team && keyOf(step.team) !== keyOf(team.name))
      step.problem = message("roster.problem.otherTeam", { name: step.team });
    Object.assign(step, { team: team.name, teamId: team.id });
  }
  const [only] = named.values();
  const isOtherWord = only && named.size === 1 && !named.has(keyOf(team.name));
  return isOtherWord ? [message("roster.note.otherTeam", { name: only, team: team.name })] : [];
}

/** Gives the names of those that do not exist yet. */
async function findTeams(parts: Parts, steps: Step[]): Promise<string[]> {
  const teams = new Map<string, { id?: number; name: string }>();
  for (const step of steps) {
    if (!step.team) {
      if (step.role === "leader") step.problem = message("roster.problem.leadsNothing");
      continue;
    }
    const key = keyOf(step.team);
    const team = teams.get(key) ?? (await findTeamByName(parts, step.team)) ?? { name: step.team };
    teams.set(key, team);
    Object.assign(step, { team: team.name, teamId: "id" in team ? team.id : undefined });
  }
  return [...teams.values()].filter(({ id }) => !id).map(({ name }) => name);
}

/** A username or an address may come again only for the same person in another team. */
function findRepeats(steps: Step[]): void {
  const firsts = new Map<string, Step>();
  const places = new Map<string, Step>();
  for (const step of steps) {
    const { user, username, email, fullName } = step;
    const keys = user ? [`#${user.id}`] : [username, email].filter(Boolean).map(keyOf);
    const first = keys.map((key) => firsts.get(key)).find(Boolean) ?? step;
    const place = `${first.line} ${step.team}`;
    const differs = (one: string, other: string): boolean => one !== "" && keyOf(one) !== keyOf(other);
    const isAnother =
      !user &&
      (differs(username, first.username) || differs(email, first.email) || differs(fullName, first.fullName));
    const earlier = isAnother ? first : places.get(place);
    if (earlier) {
      step.problem = message("roster.problem.repeat", { line: earlier.line });
      continue;
    }
    places.set(place, step);
    if (first === step) for (const key of keys) firsts.set(key, step);
    else if (!user) Object.assign(step, { outcome: "joins", sameAs: first });
  }
}

const withPassword = z.object({ password: newPassword });

async function settleOutcomes(parts: Parts, actor: Actor, steps: Step[]): Promise<void> {
  const rows = await sql<{ teamId: number; who: string; state: "member" | "invited"; fullName: string }>(
    parts.db,
    `select team_id, user_id::text as who, 'member' as state, full_name
       from team_members join users u on u.id = user_id where team_id = any($1)
     union all select team_id, user_id::text, 'invited', '' from team_invitations where team_id = any($1)
     union all select team_id, email, 'invited', '' from mail_invitations where team_id = any($1) and expires_at > $2`,
    [[...new Set(steps.flatMap(({ teamId }) => teamId ?? []))], parts.clock.now()],
  );
  const states = new Map(rows.map(({ teamId, who, state }) => [`${teamId} ${keyOf(who)}`, state]));
  const names = new Set(rows.map(({ teamId, fullName }) => `${teamId} ${keyOf(fullName)}`));
  for (const step of steps) {
    const { user, teamId, email, password } = step;
    if (user) {
      const isOpen = !user.disabled && !user.awaiting;
      step.outcome = !step.team
        ? "exists"
        : (states.get(`${teamId} ${user.id}`) ?? (isOpen ? "invite" : "shutOut"));
      if (step.fullName && keyOf(step.fullName) !== keyOf(user.fullName))
        step.note = message("roster.note.otherName", { name: user.fullName });
      step.username = user.username;
    } else if (step.outcome === "inviteAddress") {
      if (states.has(`${teamId} ${keyOf(email)}`)) step.outcome = "invited";
      step.username = "";
    } else if (!step.outcome && !takesPasswords(parts)) {
      step.outcome = "signOn";
      if (!email || !parts.settings.get(rules.linkByAddress))
        step.problem = message("signOn.cannotBeClaimed");
    } else if (!step.outcome) {
      step.outcome = password ? "password" : email && canSendMail(parts) ? "mail" : "code";
      step.problem =
        (password ? problemIn(withPassword, step) : undefined) ??
        (email && !actor.isAdmin ? foreignDomain(parts, email) : undefined);
      if (step.fullName && names.has(`${teamId} ${keyOf(step.fullName)}`))
        step.note = message("roster.note.namesake");
    }
  }
}

/** A username that is made from a name is always a free one, so it never names an existing account by chance. */
async function giveUsernames(parts: Parts, actor: Actor, steps: Step[]): Promise<void> {
  const nameless = steps.filter((step) => makesAccount(step) && !step.username);
  if (nameless.length > 0) {
    const make = await usernameMaker(localeFor(parts, actor));
    const wishes = new Map(nameless.map((step) => [step, make(step.fullName, step.email)]));
    const users = { table: "users", column: "lower(username)", joiner: "" };
    const take = await freeNames(
      parts,
      users,
      [...wishes.values()],
      steps.map(({ username }) => keyOf(username)),
    );
    for (const [step, wish] of wishes) step.username = take(wish);
  }
  for (const step of steps) if (step.sameAs) step.username = step.sameAs.username;
}

async function beyondAllowance(parts: Parts, actor: Actor, plan: Plan): Promise<Message | undefined> {
  const { accounts } = totalsOf(plan);
  const left = await accountsLeft(parts, await sponsorOf(parts, actor));
  return accounts > left ? message("roster.tooManyAccounts", { accounts, left }) : undefined;
}
