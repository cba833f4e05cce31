import { stateOf, type Entry } from "../../entries/entry.js";
import { sql } from "../../platform/database/sql.js";
import { found } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { paging } from "../../platform/http/paging.js";
import type { Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { teamLeader, teamPath, teamView, type TeamVisit } from "../../weblogs/teams/team-gate.js";
import { listTeamPeople } from "../../weblogs/teams/team.js";

// Only what was written in the weblogs that the team owns is any of its leaders' business.
const OWNED = "weblog_id in (select id from weblogs where team_id = $1)";

async function everyone(visit: TeamVisit): Promise<Reply> {
  const { offset, limit, cut } = paging(visit, 100);
  const people = await sql(
    visit.parts.db,
    `select u.id, u.username, u.full_name, e.published, e.pending, e.drafts, c.comments, greatest(e.last, c.last) as last
     from team_members m join users u on u.id = m.user_id
     left join (
       select author_id as id, count(*) filter (where status = 'published') as published,
         count(*) filter (where status = 'pending') as pending, count(*) filter (where status = 'draft') as drafts,
         max(coalesce(to_timestamp((last_save ->> 'writtenAt')::float8 / 1000), updated_at)) as last
       from entries where ${OWNED} and status <> 'trashed' group by 1) e on e.id = u.id
     left join (
       select coalesce(member_id, reader_id) as id, count(*) as comments, max(posted_at) as last
       from comments where ${OWNED} group by 1) c on c.id = u.id
     where m.team_id = $1 order by m.role desc, lower(u.full_name), u.id offset $2 limit $3`,
    [visit.team.id, offset, limit],
  );
  return teamView(visit, "teams/activity", cut(people));
}

async function onePerson(visit: TeamVisit, userId: number): Promise<Reply> {
  const { parts, team } = visit;
  const person = found((await listTeamPeople(parts, team)).find(({ id }) => id === userId));
  const { offset, limit, cut } = paging(visit, 50);
  const writings = await sql<Pick<Entry, "status" | "publishedAt"> & { commentHtml: string | null }>(
    parts.db,
    `select e.id, e.title, e.anchor, e.status, e.published_at, w.handle, w.name, x.time, x.comment_html, x.comment_status
     from (select id as entry_id, updated_at as time, null as comment_html, null as comment_status
           from entries where ${OWNED} and author_id = $2
           union all
           select entry_id, posted_at, content_html, status
           from comments where ${OWNED} and (member_id = $2 or reader_id = $2)
           order by time desc, entry_id offset $3 limit $4) x
     join entries e on e.id = x.entry_id join weblogs w on w.id = e.weblog_id order by x.time desc, e.id`,
    [team.id, userId, offset, limit],
  );
  const withState = writings.map((each) => ({ ...each, state: stateOf(each, parts.clock.now()) }));
  return teamView(visit, "teams/person", { person, ...cut(withState) });
}

/** Who has written what and when, or with `?user=` all that one member has. */
export const activityRoute = route(teamPath("activity"), teamLeader, {
  show: (visit) => (visit.query.user ? onePerson(visit, idFrom(visit.query.user)) : everyone(visit)),
});
