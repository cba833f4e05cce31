import { announceChange } from "../platform/cache/changes.js";
import { onlyRow } from "../platform/database/sql.js";
import type { Parts } from "../platform/parts.js";
import { refuseIfTaken } from "./user-fields.js";
import type { User } from "./user.js";

/** Every way of making an account ends here. */
export async function insertUser(tx: Parts, fields: Partial<User> & Pick<User, "username">): Promise<User> {
  const row = {
    email: "",
    ...fields,
    fullName: fields.fullName || fields.username,
    createdAt: tx.clock.now(),
  };
  const user = onlyRow(await tx.db<User>("users").insert(row).returning("*").catch(refuseIfTaken));
  // The front page of a new site invites its first admin.
  if (user.isAdmin) await announceChange(tx, "site");
  return user;
}
