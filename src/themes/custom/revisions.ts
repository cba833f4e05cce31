import type { Actor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import type { Parts } from "../../platform/parts.js";
import type { WeblogTemplate } from "./template.js";

/** Beside the first, which for a copied template is the theme's own text. */
const REVISIONS_KEPT = 100;

export interface Revision {
  version: number;
  source: string;
  authorName: string;
  savedAt: Date;
}

export async function addRevision(tx: Parts, actor: Actor, template: WeblogTemplate): Promise<void> {
  const { id: templateId, version, source, updatedAt: savedAt } = template;
  await tx
    .db("templateRevisions")
    .insert({ templateId, version, source, authorName: actor.fullName, savedAt });
  await sql(
    tx.db,
    `delete from template_revisions where template_id = $1 and version > 1 and version in
       (select version from template_revisions where template_id = $1 order by version desc offset $2)`,
    [templateId, REVISIONS_KEPT],
  );
}

/** Newest first, without their texts. */
export const listRevisions = (parts: Parts, { id }: WeblogTemplate): Promise<Omit<Revision, "source">[]> =>
  parts
    .db("templateRevisions")
    .select<Revision[]>("version", "authorName", "savedAt")
    .where({ templateId: id })
    .orderBy("version", "desc");

export const findRevision = (
  parts: Parts,
  { id }: WeblogTemplate,
  which: { version: number } | { source: string },
): Promise<Revision | undefined> =>
  parts
    .db("templateRevisions")
    .where({ templateId: id, ...which })
    .first<Revision | undefined>();
