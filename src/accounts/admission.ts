import { queueLetter } from "../platform/mail/letters.js";
import type { Parts } from "../platform/parts.js";
import { registrationMode } from "./registration-settings.js";
import { activeAdmins, type User } from "./user.js";

export async function askForApproval(tx: Parts, { id, username, email }: User): Promise<void> {
  const url = tx.urls.absolute(tx.urls.path(`/admin/users/${id}`));
  for (const admin of await activeAdmins(tx))
    await queueLetter(tx, admin, "approvalWanted", { username, email, url });
}

/** After a mailed link has proved a user's address. The mode of now decides whether that lets a new account in. */
export async function markConfirmed(tx: Parts, user: User): Promise<User> {
  if (user.awaiting !== "confirmation") return user;
  const awaiting = ["open", "confirmation"].includes(registrationMode(tx)) ? null : "approval";
  await tx.db("users").where({ id: user.id }).update({ awaiting });
  if (awaiting) await askForApproval(tx, user);
  return { ...user, awaiting };
}
