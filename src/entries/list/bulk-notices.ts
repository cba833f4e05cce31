import { message } from "../../platform/errors.js";
import { shorten } from "../../platform/html/plain-text.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { explainRefusal } from "../../platform/i18n/catalogue.js";
import { formatDate } from "../../platform/i18n/dates.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import type { Entry } from "../entry.js";
import type { BulkResult } from "./change-entries.js";
import { NeedsALook } from "./publish-shown.js";

// Notices travel in a cookie, which holds 4 KB.
const MOST_NAMED = 5;
const LONGEST_TITLE = 60;

/** How a bulk action went. Entries that came out otherwise than asked are named, as far as there is room. */
export function bulkNotices(
  { parts, weblog, locale, t }: WeblogVisit,
  { action, done, scheduled, refusals, remarks }: BulkResult,
): Notice[] {
  const titleOf = (entry: Entry): string => shorten(entry.title, LONGEST_TITLE) || t("entries.untitled");
  const notices: Notice[] = done > 0 ? [message(`entries.bulk.${action}.done`, { count: done })] : [];
  const [next] = scheduled.toSorted((a, b) => Number(a.publishedAt) - Number(b.publishedAt));
  if (next?.publishedAt) {
    const time = formatDate(next.publishedAt, "dateTime", { locale, timeZone: weblog.timeZone });
    notices.push(message("entries.bulk.scheduled", { count: scheduled.length, title: titleOf(next), time }));
  }
  const named = refusals.filter((each) => each instanceof NeedsALook).slice(0, MOST_NAMED);
  for (const { entry, why } of named) {
    const link = { key: "entries.bulk.changed.read", url: parts.urls.editor(weblog, `entries/${entry.id}`) };
    notices.push({ ...warning(message(`entries.bulk.${why}`, { title: titleOf(entry) })), link });
  }
  notices.push(...remarks.slice(0, MOST_NAMED - named.length).map(warning));
  const others = refusals.filter((refusal) => !named.some((each) => each === refusal));
  const [first] = others;
  if (first) {
    const reason = first.fields.title ? t("entries.bulk.noTitle") : explainRefusal(t, first);
    notices.push(warning(message("entries.bulk.refused", { count: others.length, reason })));
  }
  return notices;
}
