import { findEntry, isPublic, type Entry } from "../entries/entry.js";
import { found, Refusal } from "../platform/errors.js";
import { route } from "../platform/http/editor-routes.js";
import { loggedIn, type Gate } from "../platform/http/gates.js";
import { redirect, view, type ViewReply } from "../platform/http/replies.js";
import type { Fields } from "../platform/http/request-fields.js";
import type { Parts } from "../platform/parts.js";
import { idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { isClosed, mayRead } from "../weblogs/readers.js";
import { findWeblog, type Weblog } from "../weblogs/weblog.js";
import { commentUrl, type Comment } from "./comment.js";
import type { CommentedEntry } from "./openness.js";
import { postMemberComment, previewComment } from "./post-comment.js";

/** The editor's page on which a member sees a comment before it is posted under their name. */
export async function memberCommentView(
  { parts, weblog }: WeblogVisit,
  entry: CommentedEntry,
  { content, parentId }: Fields,
): Promise<ViewReply> {
  const parent = await parts
    .db<Comment>("comments")
    .where({ weblogId: weblog.id, entryId: entry.id, id: idFrom(parentId), status: "approved" })
    .first();
  let preview = "";
  try {
    preview = previewComment(parts, weblog, entry, { content });
  } catch (error) {
    // Posting it gives the reason.
    if (!(error instanceof Refusal)) throw error;
  }
  return view("comments/member-comment", { entry, parent, preview, values: { content } });
}

async function chosenEntry({ parts, weblog, param }: WeblogVisit): Promise<Entry> {
  const entry = await findEntry(parts, weblog, idFrom(param("id")));
  return found(entry && isPublic(entry, parts.clock.now()) ? entry : undefined);
}

/** Where the writer of a comment is led. Spam is told that it is held: that is true, and teaches its sender nothing. */
export const afterCommenting = (
  parts: Parts,
  weblog: Weblog,
  entry: CommentedEntry,
  { id, status }: Pick<Comment, "id" | "status">,
): string =>
  status === "approved"
    ? commentUrl(parts, weblog, entry, id)
    : `${parts.urls.entry(weblog, entry.anchor, { commented: "held" })}#comment-form`;

/** Admits members, and in a closed weblog all who may read it. */
const commenter: Gate<WeblogVisit> = {
  needs: "read",
  async admit(arrived) {
    const visit = loggedIn.admit(arrived);
    const { parts, actor } = visit;
    const weblog = await findWeblog(parts, visit.param("handle"));
    const isReader = weblog && isClosed(parts, weblog) && mayRead(parts, actor, weblog);
    return isReader ? { ...visit, weblog } : member("read").admit(arrived);
  },
};

export const memberCommentRoute = route(editorPath("comments/new/:id"), commenter, {
  writing: { kind: "comment", fields: ["content"] },
  show: async (visit) =>
    memberCommentView(visit, await chosenEntry(visit), { parentId: visit.query.reply, ...visit.body }),
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const entry = await chosenEntry(visit);
    if (body.method === "preview") return memberCommentView(visit, entry, body);
    const posted = await postMemberComment(parts, actor, weblog, entry, body);
    return redirect(afterCommenting(parts, weblog, entry, posted));
  },
});
