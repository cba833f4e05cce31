import type { Actor } from "../platform/actor.js";
import type { MessageValues } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";

export interface AuditRecord {
  id: number;
  createdAt: Date;
  /** Null for the operator. */
  actorName: string | null;
  action: string;
  details: MessageValues;
}

/** Notes an action in its own transaction. The log shows it as the message `audit.ACTION`, filled from `details`. */
export async function recordAudit(
  tx: Parts,
  actor: Pick<Actor, "id" | "username">,
  action: string,
  details: MessageValues = {},
): Promise<void> {
  const actorName = actor.id === null ? null : actor.username;
  await tx.db<AuditRecord>("auditLog").insert({ createdAt: tx.clock.now(), actorName, action, details });
}
