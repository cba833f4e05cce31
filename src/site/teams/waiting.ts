import { z } from "zod";
import { isWaitingSql } from "../../comments/comment.js";
import { moderateComments } from "../../comments/moderation/moderate.js";
import { isPublic } from "../../entries/entry.js";
import { publishShown } from "../../entries/list/publish-shown.js";
import { requirePermission } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { redirect, type Reply } from "../../platform/http/replies.js";
import { KB, rowId, validate, wholeNumber } from "../../platform/validation.js";
import { IS_IN_USE, isInUse } from "../../weblogs/readers.js";
import { teamLeader, teamPath, teamUrl, teamView, type TeamVisit } from "../../weblogs/teams/team-gate.js";
import { isArchived } from "../../weblogs/teams/team.js";
import { findWeblogById } from "../../weblogs/weblog.js";

const MOST_LISTED = 50;
const NEWEST_COMMENTS = 20;
/** A longer entry is reviewed on its own page, since nobody should approve what they have not seen. */
const LONGEST_SHOWN = 100 * KB;

const OF_TEAM = `w.team_id = $1 and ${IS_IN_USE}`;

async function show(visit: TeamVisit): Promise<Reply> {
  const { parts, team } = visit;
  const entries = await sql(
    parts.db,
    `select e.id, e.weblog_id, e.version, e.title, e.tags, e.enclosure, e.updated_at, w.handle, w.name,
       coalesce(u.full_name, e.byline) as writer, count(*) over () as total, is_long,
       case when not is_long then e.summary_html end as summary_html, case when not is_long then e.text_html end as text_html
     from entries e join weblogs w on w.id = e.weblog_id left join users u on u.id = e.author_id,
       lateral (select octet_length(e.summary_html) + octet_length(e.text_html) > ${LONGEST_SHOWN} as is_long) size
     where ${OF_TEAM} and e.status = 'pending' order by e.updated_at, e.id limit ${MOST_LISTED}`,
    [team.id],
  );
  const comments = (where: string, order: string, limit: number, ...values: unknown[]): Promise<object[]> =>
    sql(
      parts.db,
      `select c.id, c.weblog_id, c.revision, c.name, c.title, c.content_html, c.posted_at, c.status,
         e.title as entry_title, e.anchor, w.handle, w.name as weblog_name, count(*) over () as total
       from comments c join entries e on e.id = c.entry_id join weblogs w on w.id = c.weblog_id
       where ${OF_TEAM} and ${where} order by c.posted_at ${order}, c.id ${order} limit ${limit}`,
      [team.id, ...values],
    );
  return teamView(visit, "teams/waiting", {
    entries,
    comments: await comments(isWaitingSql("$2"), "asc", MOST_LISTED, parts.clock.now()),
    newest: await comments("c.status in ('approved', 'spam')", "desc", NEWEST_COMMENTS),
    isArchived: isArchived(team),
  });
}

const decision = z.object({
  action: z.enum(["publish", "approve", "hold", "delete"]),
  weblogId: rowId,
  id: rowId,
  /** The entry's version or the comment's revision that the leader saw. */
  seen: wholeNumber(0, Number.MAX_SAFE_INTEGER),
});

async function decide(visit: TeamVisit): Promise<Notice[]> {
  const { parts, actor, team } = visit;
  const { action, weblogId, id, seen } = validate(decision, visit.body);
  const named = await findWeblogById(parts, weblogId);
  const weblog = found(named?.teamId === team.id && isInUse(named) ? named : undefined);
  if (action === "publish") {
    requirePermission(actor, weblog, "publish");
    const { entry, remarks } = await publishShown({ ...visit, weblog }, { id, version: seen });
    const key = isPublic(entry, parts.clock.now()) ? "teams.published" : "teams.scheduled";
    return [message(key, { title: entry.title }), ...remarks.map(warning)];
  }
  const list = { weblog, timeZone: weblog.timeZone };
  const { unseen, ...done } = await moderateComments(parts, actor, list, { action, ids: id, seen });
  return [
    unseen ? warning(message("comments.unseen", { count: unseen })) : message("comments.moderated", done),
  ];
}

/** One list of all that waits in the weblogs that a team owns, and their newest comments. */
export const waitingRoute = route(teamPath("waiting"), teamLeader, {
  show,
  submit: async (visit) => redirect(teamUrl(visit.parts, visit.team, "waiting"), ...(await decide(visit))),
});
