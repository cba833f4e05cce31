import { may, weblogIdsWhere } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { mainMenuPanels } from "../../weblogs/hooks.js";
import { IS_IN_USE } from "../../weblogs/readers.js";
import { whereMustAct } from "../../weblogs/who-must-act.js";
import { entryFormPanels, entryPagePanels } from "../hooks.js";
import type { ReviewNote } from "./review.js";

const MOST_LISTED = 20;

const pending = mainMenuPanels.on(async (parts, { actor }) => {
  const entries = await sql(
    parts.db,
    `select e.id, e.title, e.updated_at, coalesce(u.full_name, e.byline) as writer, w.handle, w.name,
       count(*) over () as total
     from entries e join weblogs w on w.id = e.weblog_id left join users u on u.id = e.author_id
     where e.weblog_id = any($1) and e.status = 'pending' and ${IS_IN_USE}
     order by e.updated_at, e.id limit ${MOST_LISTED}`,
    [await whereMustAct(parts, actor, "editAll")],
  );
  return entries.length > 0
    ? { view: "weblogs/review/pending-panel", order: 20, data: { entries } }
    : undefined;
});

const sentBack = mainMenuPanels.on(async (parts, { actor }) => {
  const entries = await sql(
    parts.db,
    `select e.id, e.title, w.handle, w.name, n.reviewer_name, n.note
     from review_notes n join entries e on e.id = n.entry_id join weblogs w on w.id = e.weblog_id
     where e.author_id = $1 and e.weblog_id = any($2) and e.status = 'draft' and ${IS_IN_USE}
     order by n.created_at desc limit ${MOST_LISTED}`,
    [actor.id, weblogIdsWhere(actor, "write")],
  );
  return entries.length > 0
    ? { view: "weblogs/review/sent-back-panel", order: 30, data: { entries } }
    : undefined;
});

const note = entryFormPanels.on(async (parts, { entry }) => {
  if (entry?.status !== "draft") return undefined;
  const data = await parts.db<ReviewNote>("reviewNotes").where({ entryId: entry.id }).first();
  return data && { view: "weblogs/review/note-panel", order: -1, data };
});

// A note that was refused comes back, also if the entry no longer waits.
const sendBackForm = entryPagePanels.on((_parts, { actor, weblog, entry, body }) =>
  (entry.status === "pending" || body.note) && may(actor, weblog, "editAll")
    ? { view: "weblogs/review/send-back-panel", order: 0 }
    : undefined,
);

export const reviewPanels = [pending, sentBack, note, sendBackForm];
