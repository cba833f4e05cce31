import type { PublicEntry } from "../entries/public-entries.js";
import { idFrom } from "../platform/validation.js";
import { Callable, isDict, Safe, toNumber, type Dict, type Value } from "../templating/values.js";
import type { TemplatePage } from "../themes/template-page.js";
import { trackbackRdf } from "./mentions/trackback-rdf.js";
import { mailsComments } from "./notify.js";
import { closingTime, takesComments, takesMentions } from "./openness.js";
import { autoformat, escapeCommentHtml } from "./settings.js";
import { recentCommentsData, shownComments, threadData } from "./thread-data.js";

/** Whether an entry takes comments. A page that shows this expires when that ends. */
export function isOpenOn({ parts, weblog, freshness }: TemplatePage, entry: PublicEntry): boolean {
  const isOpen = takesComments(parts, weblog, entry);
  if (isOpen) freshness.expiresBy(closingTime(entry));
  return isOpen;
}

function formData(page: TemplatePage, entry: PublicEntry): Dict {
  const { parts, weblog, viewer, query } = page;
  const replyId = idFrom(query.reply);
  const parent = replyId ? shownComments(page, entry).comments.find(({ id }) => id === replyId) : undefined;
  return {
    action: `${parts.urls.entry(weblog, entry.anchor)}#comment-form`,
    parent: parent && { id: parent.id, name: parent.name },
    // A member's name only: a template can pass what it sees to another site, in a picture's address.
    memberName: viewer?.roles.has(weblog.id) === true && viewer.fullName,

    offersMail: mailsComments(parts),
    takesHtml: !parts.settings.get(escapeCommentHtml),
    wasHeld: query.commented === "held",
    scriptUrl: entry.commentCount > 0 && parts.urls.asset("weblog/comments.js"),
  };
}

/** The helpers of `views/macros/comments.njk`. They know only the entries that the page shows. */
export function commentVariables(page: TemplatePage): Dict {
  const { parts, weblog, view } = page;
  const ofEntry = (steps: number, describe: (entry: PublicEntry) => Value): Callable =>
    new Callable(([given], budget) => {
      budget.spend(steps);
      const entry = isDict(given) ? view.entries.find(({ id }) => id === given.id) : undefined;
      return entry && describe(entry);
    });
  const isEntryPage = view.kind === "entry";
  return {
    autoFormat: parts.settings.get(autoformat),
    escapeHtml: parts.settings.get(escapeCommentHtml),
    getCommentState: ofEntry(100, (entry) => ({
      count: entry.commentCount,
      open: isOpenOn(page, entry),
      trackbackUrl:
        takesMentions(parts, weblog, entry) &&
        parts.urls.absolute(parts.urls.trackback(weblog, entry.anchor)),
    })),
    getTrackbackRdf: ofEntry(500, (entry) =>
      isOpenOn(page, entry) && takesMentions(parts, weblog, entry) ? new Safe(trackbackRdf(page, entry)) : "",
    ),
    getComments: ofEntry(isEntryPage ? 20_000 : 10, (entry) =>
      isEntryPage && entry.commentCount > 0 ? threadData(page, entry, isOpenOn(page, entry)) : undefined,
    ),
    getCommentForm: ofEntry(200, (entry) => (isEntryPage ? formData(page, entry) : undefined)),
    getRecentComments: new Callable(([max], budget) => {
      budget.spend(100);
      return recentCommentsData(page).slice(0, Math.max(0, toNumber(max ?? 5, budget)));
    }),
  };
}
