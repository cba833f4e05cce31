import type { PublicEntry } from "../entries/public-entries.js";
import { mayAsMember } from "../platform/actor.js";
import { idFrom } from "../platform/validation.js";
import { isDict, Lazy, Safe, toNumber, type Dict, type Value } from "../templating/values.js";
import type { TemplatePage } from "../themes/rendering/template-page.js";
import { facets, helper, shared, type Variable, type Variables } from "../themes/rendering/variables.js";
import { isClosed } from "../weblogs/readers.js";
import { trackbackRdf } from "./mentions/trackback-rdf.js";
import { mailsComments } from "./notify.js";
import { closingTime, commentsByAccount, takesComments, takesMentions } from "./openness.js";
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
    byAccount: commentsByAccount(parts, viewer, weblog),
    // A writer's name only: a template can pass what it sees to another site, in a picture's address.
    // In a closed weblog nobody's, since a page that names its reader cannot be kept.
    memberName:
      !isClosed(parts, weblog) &&
      mayAsMember(viewer, weblog, "comment") &&
      (viewer?.person().fullName ?? false),
    offersMail: mailsComments(parts),
    takesHtml: !parts.settings.get(escapeCommentHtml),
    wasHeld: query.commented === "held",
    scriptUrl: entry.commentCount > 0 && parts.urls.asset("weblog/comments.js"),
  };
}

/** Nearly every template shows an entry's comments on its own page. */
export function askForComments(page: TemplatePage): void {
  const [entry] = page.view.entries;
  if (page.view.kind === "entry" && entry) shownComments(page, entry);
}

type Describe = (page: TemplatePage, entry: PublicEntry) => Value;

const ofEntry = (steps: number, describe: Describe): Variable =>
  shared(
    helper((page, [given], budget) => {
      budget.spend(steps);
      // A template may also name an entry by a dictionary of its own.
      if (!page.listedEntries.has(given)) page.keptParts?.spoil();
      const entry = isDict(given) ? page.view.entries.find(({ id }) => id === given.id) : undefined;
      return entry && describe(page, entry);
    }),
    facets.listed,
  );

const onEntryPage = (steps: number, describe: Describe): Variable =>
  ofEntry(10, (page, entry) => {
    if (page.view.kind !== "entry") return undefined;
    page.budget.spend(steps);
    return describe(page, entry);
  });

/** The helpers of `views/macros/comments.njk`. They know only the entries that the page shows. */
export const commentVariables: Variables = {
  autoFormat: ({ parts }) => parts.settings.get(autoformat),
  escapeHtml: ({ parts }) => parts.settings.get(escapeCommentHtml),
  getCommentState: ofEntry(100, (page, entry) => {
    const { parts, weblog } = page;
    return {
      count: entry.commentCount,
      open: isOpenOn(page, entry),
      trackbackUrl: new Lazy(
        () =>
          takesMentions(parts, weblog, entry) &&
          parts.urls.absolute(parts.urls.trackback(weblog, entry.anchor)),
      ),
    };
  }),
  getTrackbackRdf: ofEntry(500, (page, entry) =>
    isOpenOn(page, entry) && takesMentions(page.parts, page.weblog, entry)
      ? new Safe(trackbackRdf(page, entry))
      : "",
  ),
  getComments: onEntryPage(20_000, (page, entry) =>
    entry.commentCount > 0 ? threadData(page, entry, isOpenOn(page, entry)) : undefined,
  ),
  getCommentForm: onEntryPage(200, formData),
  getRecentComments: shared(
    helper((page, [max], budget) => {
      budget.spend(100);
      return recentCommentsData(page).slice(0, Math.max(0, toNumber(max ?? 5, budget)));
    }),
  ),
};
