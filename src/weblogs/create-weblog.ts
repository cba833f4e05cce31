import { z } from "zod";
import { findUserById } from "../accounts/user.js";
import { requireGlobalAdmin, type Actor } from "../platform/actor.js";
import { announceWeblogChange } from "../platform/cache/changes.js";
import { brokenConstraint, lockUntilCommit, onlyRow } from "../platform/database/sql.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found, invalidField, refuse } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { numberSetting } from "../platform/settings/setting.js";
import { line, orNone, rowId, validate } from "../platform/validation.js";
import { themeChoices, weblogCreated } from "./hooks.js";
import { teamOfNewWeblog } from "./teams/team-weblogs.js";
import type { Team } from "./teams/team.js";
import { requireOffered, usualVisibility } from "./visibility.js";
import { derivedFields, generalFields, handle } from "./weblog-fields.js";
import { visibilities, type Visibility, type Weblog } from "./weblog.js";
import { mayCreateWeblog } from "./who-may-create.js";

export const DEFAULT_THEME = "basic";

/** Each weblog has a quota of uploads, so this is also the bound on one account's share of the disk. */
export const mostWeblogs = numberSetting("users.mostWeblogs", "users", 50, [1, 1_000_000]);

const newWeblog = generalFields
  .partial({ description: true, email: true, locale: true, timeZone: true })
  .extend({
    handle,
    theme: line(100).default(DEFAULT_THEME),
    visibility: z.enum(visibilities).optional(),
    /** The team that is to own it. */
    teamId: orNone(rowId).default(null),
  });

/**
 * Creates a weblog with its owner as its admin. The locale and time zone follow the owner's unless given. A global
 * admin can do so for anyone, and a team's leader for its members.
 */
export async function createWeblog(
  parts: Parts,
  actor: Actor,
  ownerId: number,
  input: unknown,
): Promise<Weblog> {
  const owner = found(await findUserById(parts, ownerId));
  const {
    description = "",
    email = "",
    locale = owner.locale,
    timeZone = owner.timeZone,
    teamId,
    visibility,
    ...given
  } = validate(newWeblog, input);
  if (actor.id !== ownerId && !teamId) requireGlobalAdmin(actor);
  if (!(await mayCreateWeblog(parts, actor))) throw refuse("forbidden", "weblogs.askToCreate");
  const themes = (await themeChoices.run(parts, undefined)).flat().map(({ value }) => value);
  if (!themes.includes(given.theme))
    throw invalidField("theme", "weblogs.unknownTheme", { themes: themes.join(", ") });
  const fields = { ...given, description, email, locale, timeZone };

  return inTransaction(parts, async (tx) => {
    if (!actor.isAdmin) await refuseIfTooMany(tx, owner.id);
    const team = await teamOfNewWeblog(tx, actor, owner, teamId);
    const row = {
      ...fields,
      ...derivedFields(fields),
      visibility: firstVisibility(tx, actor, team, visibility),
      teamId: team?.id ?? null,
      teamRules: team?.rules ?? [],
      creatorId: owner.id,
      createdAt: tx.clock.now(),
    };
    const weblog = onlyRow(await tx.db<Weblog>("weblogs").insert(row).returning("*").catch(refuseIfTaken));
    await tx.db("members").insert({ weblogId: weblog.id, userId: owner.id, role: "admin" });
    if (team) await tx.db("teamRoles").insert({ weblogId: weblog.id, teamId: team.id, role: "reader" });
    await weblogCreated.run(tx, { actor, weblog });
    await announceWeblogChange(tx, weblog);
    return weblog;
  });
}

function firstVisibility(parts: Parts, actor: Actor, team: Team | undefined, wish?: Visibility): Visibility {
  const usual = team?.visibility ?? parts.settings.get(usualVisibility);
  if (!wish || wish === usual) return usual;
  if (team?.rules.includes("keepVisibility"))
    throw invalidField("visibility", "visibility.teamsChoice", {
      name: team.name,
      visibility: parts.catalogue.translator(actor.locale)(`visibility.${usual}`),
    });
  requireOffered(parts, actor, wish);
  return wish;
}

async function refuseIfTooMany(tx: Parts, creatorId: number): Promise<void> {
  await lockUntilCommit(tx.db, `weblogs of ${creatorId}`);
  const { length: count } = await tx.db("weblogs").where({ creatorId }).pluck("id");
  if (count >= tx.settings.get(mostWeblogs)) throw refuse("conflict", "weblogs.tooMany", { count });
}

function refuseIfTaken(error: unknown): never {
  throw brokenConstraint(error) === "weblogs_handle_taken"
    ? invalidField("handle", "weblogs.handleTaken")
    : error;
}
