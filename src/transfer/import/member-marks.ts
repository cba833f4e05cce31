import type { PortableComment } from "../../comments/transfer.js";
import { rolesThatMay } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { message } from "../../platform/errors.js";
import type { Run } from "./run.js";

export interface Member {
  id: number;
  username: string;
  fullName: string;
}

/** Admins first. */
export const listMembers = ({ parts, weblog }: Run): Promise<Member[]> =>
  sql(
    parts.db,
    `select u.id, u.username, u.full_name from members m join users u on u.id = m.user_id
     where m.weblog_id = $1 and m.role = any($2) order by m.role, u.id`,
    [weblog.id, rolesThatMay("write")],
  );

/** Gives an entry's comments the Member marks that the actor may restore, and reports the entry if any is lost. */
export function withMemberMarks(
  run: Run,
  members: Member[],
  title: string,
  comments: PortableComment[],
): PortableComment[] {
  const marked = comments.map((comment) => ({ ...comment, memberId: writerOf(run, members, comment)?.id }));
  if (marked.some(({ member, memberId }) => member && !memberId))
    run.reporter.add("notes", title, message("import.note.notMarked"));
  return marked;
}

/**
 * The mark vouches for who wrote a comment, and anyone can edit an export. So only the site's admins restore it for
 * others. Anyone else gets it on comments that are both from their account and under their name.
 */
function writerOf(
  { actor }: Run,
  members: Member[],
  { kind, member, name }: PortableComment,
): Member | undefined {
  if (!member || kind !== "comment") return undefined;
  // On another site, the same person may have another username.
  const writer =
    members.find(({ username }) => username.toLowerCase() === member.toLowerCase()) ??
    members.find(({ fullName }) => fullName === name);
  const isOwn = writer?.id === actor.id && writer.fullName === name;
  return actor.isAdmin || isOwn ? writer : undefined;
}
