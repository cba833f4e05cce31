import { sql } from "../../../platform/database/sql.js";
import type { Feature } from "../../../platform/feature.js";
import { accountsTidied } from "../../../accounts/tidy-task.js";
import { mainMenuPanels } from "../../hooks.js";
import { IS_ARCHIVED } from "../team.js";
import { joinRule } from "./join-codes.js";
import { joinRoutes } from "./join-routes.js";
import { leaderRoutes } from "./leader-routes.js";
import { mailInviters } from "./mail-invitations.js";
import { mostAccounts } from "./newcomers.js";

const invitationsByAddress = mainMenuPanels.on(async ({ db, clock }, { actor }) => {
  const invitations = await sql(
    db,
    `select i.id, t.name, u.full_name as inviter_name
     from mail_invitations i join teams t on t.id = i.team_id join users u on u.id = i.inviter_id
     where i.user_id = $1 and i.expires_at > $2 and not ${IS_ARCHIVED} order by i.id`,
    [actor.id, clock.now()],
  );
  return invitations.length > 0
    ? { view: "teams/joining/main-menu-panel", order: 11, data: { invitations } }
    : undefined;
});

const forgetExpired = accountsTidied.on(async ({ db, clock }) => {
  for (const table of ["mailInvitations", "joinCodes"])
    await db(table).where("expiresAt", "<", clock.now()).delete();
});

export const joining: Feature = {
  routes: [...joinRoutes, ...leaderRoutes],
  settings: [mailInviters, joinRule, mostAccounts],
  subscriptions: [invitationsByAddress, forgetExpired],
};
