import { operator } from "../platform/actor.js";
import { inTransaction } from "../platform/database/transaction.js";
import { found } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { anyone } from "../platform/http/gates.js";
import type { Parts } from "../platform/parts.js";
import { createLink, useLink } from "./account-links.js";
import { recordAudit } from "./audit.js";
import { confirmSession } from "./login-session.js";
import { logIn } from "./login-steps.js";
import { showLink } from "./recovery-routes.js";
import { findUserById, type User } from "./user.js";

/** The operator's way in, which needs neither a password nor a provider. It works once. */
export const createLoginLink = (parts: Parts, user: User): Promise<string> =>
  inTransaction(parts, async (tx) => {
    await recordAudit(tx, operator, "loginLinkMade", { username: user.username });
    return createLink(tx, user, "once");
  });

export const operatorLoginRoute = route("/login/once/:token", anyone, {
  show: (visit) => showLink(visit, "once"),
  async submit(visit) {
    const user = await inTransaction(visit.parts, async (tx) => {
      const { userId: id } = await useLink(tx, "once", visit.param("token"));
      // The operator vouches for them in a provider's place.
      await tx.db("users").where({ id }).whereNotNull("vouchedAt").update({ vouchedAt: tx.clock.now() });
      const user = found(await findUserById(tx, id));
      await recordAudit(tx, user, "signedOn", { provider: "link" });
      return user;
    });
    const reply = await logIn(visit, user);
    if (reply.kind === "redirect") await confirmSession(visit);
    return reply;
  },
});
