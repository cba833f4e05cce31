import { isDeepStrictEqual } from "node:util";
import { queueTrackback } from "../comments/mentions/trackback-out.js";
import { publicCategories, type Category } from "../entries/categories/category.js";
import type { Entry } from "../entries/entry.js";
import { mayEdit, saveEntry } from "../entries/save-entry.js";
import { Freshness } from "../platform/cache/freshness.js";
import { SECOND } from "../platform/clock.js";
import { inTransaction } from "../platform/database/transaction.js";
import { forbidden } from "../platform/errors.js";
import { excerpt } from "../platform/html/plain-text.js";
import { dayStamp } from "../platform/i18n/dates.js";
import type { Parts } from "../platform/parts.js";
import type { Enclosure } from "../platform/syndication/feed.js";
import { xmlSafe } from "../platform/xml/write.js";
import type { Access } from "./access.js";
import { defaultCategory } from "./client-settings.js";
import { fault } from "./faults.js";
import { refuseIfEarly, wishedStatus } from "./post-status.js";
import { MORE, namedCategory, shownDate, splitAtMore, type IncomingPost } from "./post-struct.js";

const MOST_TRACKBACKS = 20;

/** Creates a post, or changes `entry`, through the editor's own operation. What the call omits is kept. */
export async function savePost(
  access: Access & { entry?: Entry },
  post: IncomingPost,
  publish?: boolean,
): Promise<Entry> {
  const { parts, actor, weblog, entry } = access;
  if (entry && !mayEdit(actor, weblog, entry)) throw forbidden();
  const categories = await publicCategories({ parts, freshness: new Freshness() }, weblog);
  const changes = changedFields(post, entry, categories, publish);
  refuseIfEarly(post, entry, changes, parts.clock.now());
  if (!entry && !changes.title && !changes.text?.trim()) throw fault("emptyPost");
  if (!(changes.title ?? entry?.title) && Object.keys(changes).length > 0) {
    changes.title =
      excerpt(changes.text ?? entry?.text ?? "", 50) || dayStamp(parts.clock.now(), weblog.timeZone);
  }

  const input = entry
    ? { ...changes, id: entry.id }
    : { format: "html", categoryId: defaultCategory(categories)?.id, ...changes };
  const trackbacks = post.mt_tb_ping_urls?.slice(0, MOST_TRACKBACKS) ?? [];
  const alongside = async (tx: Parts, saved: Entry): Promise<void> => {
    for (const url of saved.status === "published" ? trackbacks : [])
      await queueTrackback(tx, weblog, saved, url);
  };
  if (!entry || Object.keys(changes).length > 0) return saveEntry(parts, actor, weblog, input, { alongside });
  if (trackbacks.length > 0) await inTransaction(parts, (tx) => alongside(tx, entry));
  return entry;
}

type Changes = Partial<Pick<Entry, "title" | "text" | "status" | "publishedAt">> & Record<string, unknown>;

// XML cannot carry control characters, and parsers change line ends, so a text comes back without them.
const asCarried = (text: string): string => xmlSafe(text).replace(/\r\n?/g, "\n");

/** Only what differs from what the client was given, so that a post sent back unchanged stays the same. */
function changedFields(
  post: IncomingPost,
  entry: Entry | undefined,
  categories: Category[],
  publish?: boolean,
): Changes {
  const changed = (shown: string | undefined, ...sent: (string | undefined)[]): string | undefined =>
    sent.find(
      (each) =>
        each !== undefined && (shown === undefined ? each !== "" : asCarried(each) !== asCarried(shown)),
    );
  const [oldMain, oldMore] = splitAtMore(entry?.text ?? "");
  const main = changed(oldMain, post.description) ?? oldMain;
  // A client that knows no extended text sends the whole post as its description.
  const more = changed(oldMore, post.mt_text_more ?? (main.includes(MORE) ? "" : undefined)) ?? oldMore;
  const isMarkdown = post.mt_convert_breaks?.trim() ? /markdown/i.test(post.mt_convert_breaks) : undefined;

  const fields: Changes = {
    title: changed(entry?.title, post.title?.trim()),
    text: changed(entry?.text, more ? main + MORE + more : main),
    summary: changed(entry?.summary, post.mt_excerpt),
    tags: changed(entry?.tags.join(", "), sentTags(post, entry)),
    anchor: changed(entry?.anchor, post.wp_slug || undefined, post.mt_basename || undefined),
    categoryId: post.categories?.map((name) => namedCategory(categories, name)).find(Boolean)?.id,
    publishedAt: [post.date_created_gmt, post.dateCreated, post.pubDate].find(
      (date) => date && !(entry && Math.abs(+date - +shownDate(entry)) < SECOND),
    ),
    allowComments: post.mt_allow_comments,
    format: isMarkdown
      ? "markdown"
      : isMarkdown === false && entry?.format === "markdown"
        ? "html"
        : undefined,
    enclosure: sentEnclosure(post, entry),
    status: wishedStatus(post, publish, entry),
  };
  return Object.fromEntries(
    Object.entries(fields).filter(
      ([name, value]) => value !== undefined && !isDeepStrictEqual(value, entry?.[name as keyof Entry]),
    ),
  );
}

/** Clients are given the tags in `mt_keywords` alone, so only there does an empty field mean that there are none. */
function sentTags({ mt_keywords, mt_tags }: IncomingPost, entry: Entry | undefined): string | undefined {
  const filled = [mt_keywords, mt_tags].filter((field = "") => /[^\s,]/.test(field));
  if (filled.length === 0) return mt_keywords;
  return filled.filter((field) => field !== entry?.tags.join(", ")).join(", ") || undefined;
}

/** The same file keeps the type and the length that the client does not give. */
function sentEnclosure({ enclosure }: IncomingPost, entry: Entry | undefined): Enclosure | undefined {
  if (!enclosure?.url) return undefined;
  const known = entry?.enclosure?.url === enclosure.url ? entry.enclosure : undefined;
  return {
    url: enclosure.url,
    type: enclosure.type || known?.type || "application/octet-stream",
    length: enclosure.length || known?.length || 0,
  };
}
