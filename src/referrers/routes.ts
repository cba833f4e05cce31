import { findEntry, type Entry } from "../entries/entry.js";
import { found, message } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { paging } from "../platform/http/paging.js";
import { redirect, view } from "../platform/http/replies.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { chartOf } from "./chart.js";
import { counterOf } from "./counter.js";
import { hitHistory, rankEntries, rankReferrers } from "./rankings.js";
import { deleteReferrers, resetHits } from "./reset.js";

const chosenEntry = async ({ parts, weblog, query }: WeblogVisit): Promise<Entry | undefined> =>
  query.entry ? found(await findEntry(parts, weblog, idFrom(query.entry))) : undefined;

const rankings = route(editorPath("referrers"), member("organise"), {
  tab: { area: "create", order: 70, label: "referrers.title" },
  async show(visit) {
    const { parts, weblog, query } = visit;
    await counterOf(parts)?.flush();
    const entry = await chosenEntry(visit);
    const subject = { weblog, entryId: entry?.id };
    const period = query.period === "allTime" ? "allTime" : "today";
    const history = await hitHistory(parts, subject);
    const page = paging(visit);
    const { rows, pager } = page.cut(await rankReferrers(parts, subject, period, page));
    return view("referrers/rankings", {
      ...{ entry, period, history, pager },
      monthHits: history.days.reduce((sum, { hits }) => sum + hits, 0),
      chart: chartOf(history),
      referrers: rows,
      entries: entry ? [] : await rankEntries(parts, weblog, period),
    });
  },
  async submit(visit) {
    const { parts, actor, weblog, query, body } = visit;
    const entryId = (await chosenEntry(visit))?.id;
    const count = await deleteReferrers(parts, actor, { weblog, entryId }, body);
    const back = parts.urls.editor(weblog, "referrers", {
      entry: entryId,
      period: query.period,
      page: query.page,
    });
    return redirect(back, message("referrers.deleted", { count }));
  },
});

const reset = route(editorPath("referrers/reset"), member("organise"), {
  async submit({ parts, actor, weblog, body }) {
    await resetHits(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "referrers"), message("referrers.wereReset"));
  },
});

export const referrerRoutes = [rankings, reset];
