import { unescape } from "node:querystring";
import { plainText } from "../platform/html/plain-text.js";
import type { Parts } from "../platform/parts.js";
import { checkComment, type Catch } from "../spam/check-spam.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { Comment } from "./comment.js";
import { countLinks } from "./format-comment.js";
import { isModerated } from "./openness.js";

type Verdict = Pick<Comment, "status" | "caughtBy">;

type Screened = Pick<Comment, "name" | "url" | "content" | "contentHtml"> &
  Partial<Pick<Comment, "email" | "title">>;

/** Whether what a stranger sent is shown, held or kept as spam. `caught` is what the caller has already found. */
export async function screenComment(
  parts: Parts,
  weblog: Weblog,
  comment: Screened,
  caught?: Catch,
): Promise<Verdict> {
  const { name, url, email = "", title = "", content, contentHtml } = comment;
  // Both as typed and as read, since markup can hold a word or break one up.
  const texts = [
    name,
    email,
    url,
    unescape(url),
    title,
    content,
    /[<&]/.test(content) ? plainText(contentHtml) : "",
  ];
  const caughtBy = caught ?? (await checkComment(parts, weblog, texts, countLinks(contentHtml))) ?? null;
  if (caughtBy) return { status: "spam", caughtBy };
  return { status: isModerated(parts, weblog) ? "pending" : "approved", caughtBy };
}
