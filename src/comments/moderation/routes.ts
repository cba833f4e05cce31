import { isPublic, type Entry } from "../../entries/entry.js";
import { sql } from "../../platform/database/sql.js";
import { message, Refusal } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin, type UserVisit } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view, type Panel, type Reply } from "../../platform/http/replies.js";
import { validate } from "../../platform/validation.js";
import { editorPath, member } from "../../weblogs/member-gate.js";
import { isInUse } from "../../weblogs/readers.js";
import { whereMustAct } from "../../weblogs/who-must-act.js";
import { commentStatuses, commentUrl, isWaitingSql, type Comment, type CommentStatus } from "../comment.js";
import { filterFields, matchingComments, type CommentList, type Filter } from "./filter.js";
import { moderateComments } from "./moderate.js";
import { MOST_SPAM } from "./thin-spam.js";

interface Row extends Comment, Pick<Entry, "anchor" | "commentCount" | "publishedAt"> {
  entryTitle: string;
  entryStatus: Entry["status"];
  handle: string;
  weblogName: string;
  disabled: boolean;
}

/** Why readers cannot reach a comment, whatever its own status. It names a message `comments.outOfSight.*`. */
function outOfSight({ entryStatus: status, publishedAt, disabled }: Row, now: Date): string | undefined {
  if (status === "trashed") return "trashed";
  if (!isPublic({ status, publishedAt }, now)) return "unpublished";
  return isInUse({ disabled }) ? undefined : "disabled";
}

interface Tally {
  status: CommentStatus;
  count: number;
  newest: number;
}

async function listPage(visit: UserVisit, list: CommentList, filter: Filter): Promise<Reply> {
  const { parts } = visit;
  // Counted first, so that whatever arrives while the page is made counts as unseen.
  const tallies = (await matchingComments(parts, list, { ...filter, status: null })
    .select("c.status")
    .count()
    .max("c.revision as newest")
    .groupBy("c.status")) as Tally[];
  const countOf = (status: CommentStatus | null): number =>
    tallies.reduce((sum, tally) => sum + (!status || tally.status === status ? tally.count : 0), 0);

  const { offset, limit, cut } = paging(visit);
  const newestFirst = "c.posted_at desc, c.id desc";
  const onPage = matchingComments(parts, list, filter).orderByRaw(newestFirst).offset(offset).limit(limit);
  const { rows, pager } = cut(
    (await parts.db
      .from(onPage.as("c"))
      .join("entries as e", "e.id", "c.entryId")
      .join("weblogs as w", "w.id", "c.weblogId")
      .select(
        "c.*",
        "e.title as entryTitle",
        "e.status as entryStatus",
        "e.publishedAt",
        "e.anchor",
        "e.commentCount",
        "w.handle",
        "w.disabled",
        "w.name as weblogName",
      )
      .orderByRaw(newestFirst)) as Row[],
  );
  const link = (changes: Partial<Filter>): string =>
    parts.urls.path(visit.req.path, { ...filter, ...changes });
  return view("comments/manage", {
    mostSpam: MOST_SPAM,
    comments: rows.map((row) => ({
      ...row,
      outOfSight: outOfSight(row, parts.clock.now()),
      publicUrl: commentUrl(parts, row, row, row.id),
      filterUrl: link({ entry: row.entryId }),
    })),
    tabs: [null, ...commentStatuses].map((status) => ({
      status,
      count: countOf(status),
      url: link({ status }),
    })),
    total: countOf(filter.status),
    seen: Math.max(0, ...tallies.map(({ newest }) => newest)),
    everyEntryUrl: link({ entry: null }),
    timeZone: list.timeZone,
    pager,
    values: filter,
  });
}

async function show(visit: UserVisit, list: CommentList): Promise<Reply> {
  try {
    return await listPage(visit, list, validate(filterFields, visit.query));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const notices = Object.values(error.fields).map((reason) => ({ ...reason, tone: "error" as const }));
    return {
      ...view("comments/manage", { comments: [], tabs: [], values: visit.query, notices }),
      status: 422,
    };
  }
}

async function submit({ parts, actor, req, query, body }: UserVisit, list: CommentList): Promise<Reply> {
  // A row's own button says both what to do and to which, as "approve 17".
  const [action, id] = String(body.action).split(" ");
  const input = { ...query, ...body, action, ...(id && { ids: id, all: false }) };
  const { unseen, ...done } = await moderateComments(parts, actor, list, input);
  const notices = [
    message("comments.moderated", done),
    ...(unseen ? [warning(message("comments.unseen", { count: unseen }))] : []),
  ];
  return redirect(parts.urls.path(req.path, query), ...notices);
}

export const moderationRoutes = [
  route(editorPath("comments"), member("moderate"), {
    tab: { area: "create", order: 30, label: "comments.title" },
    show: (visit) => show(visit, { weblog: visit.weblog, timeZone: visit.weblog.timeZone }),
    submit: (visit) => submit(visit, { weblog: visit.weblog, timeZone: visit.weblog.timeZone }),
  }),
  route("/admin/comments", globalAdmin, {
    tab: { area: "admin", order: 40, label: "comments.title" },
    show: (visit) => show(visit, { weblog: undefined, timeZone: visit.actor.timeZone }),
    submit: (visit) => submit(visit, { weblog: undefined, timeZone: visit.actor.timeZone }),
  }),
];

/** For the Main Menu: the comments that wait for this user. */
export async function pendingPanel({ parts, actor }: UserVisit): Promise<Panel | undefined> {
  const weblogs = await sql(
    parts.db,
    `select w.handle, w.name, count(*)
     from comments c join entries e on e.id = c.entry_id join weblogs w on w.id = c.weblog_id
     where c.weblog_id = any($1) and ${isWaitingSql("$2")} group by w.id order by w.name`,
    [await whereMustAct(parts, actor, "moderate"), parts.clock.now()],
  );
  return weblogs.length > 0 ? { view: "comments/pending-panel", data: { weblogs } } : undefined;
}
