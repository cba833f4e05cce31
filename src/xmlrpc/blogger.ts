import { decodeHTML } from "entities/decode";
import { findUserById } from "../accounts/user.js";
import { deleteEntry } from "../entries/delete-entry.js";
import type { Entry } from "../entries/entry.js";
import { relinkEntry } from "../formatting/relink.js";
import { mayAsMember, weblogIdsWhere } from "../platform/actor.js";
import { escapeHtml } from "../platform/html/escape.js";
import type { Parts } from "../platform/parts.js";
import type { RpcValue } from "../platform/xmlrpc/write-message.js";
import { IS_IN_USE } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { logIn, openPost, openWeblog, recentPosts } from "./access.js";
import { count, ignored, login, method, text, truth } from "./method.js";
import { shownDate, type IncomingPost } from "./post-struct.js";
import { savePost } from "./save-post.js";

const publish = truth.optional();

// This API has one string for a post. By custom, its title and category lead it as elements.
function readContent(content: string): IncomingPost {
  const [head = "", title, category] =
    /^(?:\s*<title>([^]*?)<\/title>)?(?:<category>([^]*?)<\/category>)?/i.exec(content) ?? [];
  return {
    title: title && decodeHTML(title),
    categories: category?.split(",").map((name) => decodeHTML(name)),
    description: content.slice(head.length),
    mt_text_more: "",
  };
}

const outgoing = ({ urls }: Parts, entry: Entry): RpcValue => ({
  postid: String(entry.id),
  userid: String(entry.authorId ?? ""),
  dateCreated: shownDate(entry),
  content: `<title>${escapeHtml(entry.title)}</title>${relinkEntry(urls, entry).text}`,
});

export const bloggerMethods = {
  "blogger.getUsersBlogs": method({ appkey: ignored, ...login }, async (call) => {
    const { db, urls } = call.parts;
    const actor = await logIn(call);
    const weblogs = await db<Weblog>("weblogs as w")
      .whereIn("id", weblogIdsWhere(actor, "write"))
      .whereRaw(IS_IN_USE)
      .orderBy("id");
    return weblogs
      .filter((weblog) => mayAsMember(actor, weblog, "write"))
      .map((weblog) => ({
        blogid: weblog.handle,
        blogName: weblog.name,
        url: urls.absolute(urls.weblog(weblog)),
        isAdmin: mayAsMember(actor, weblog, "administer"),
        xmlrpc: urls.absolute(urls.path("/xmlrpc")),
      }));
  }),

  "blogger.getUserInfo": method({ appkey: ignored, ...login }, async (call) => {
    const { urls } = call.parts;
    const { id, username, fullName } = await logIn(call);
    const [firstname = "", ...rest] = fullName.split(" ");
    const email = (await findUserById(call.parts, id))?.email ?? "";
    return {
      userid: String(id),
      nickname: username,
      firstname,
      lastname: rest.join(" "),
      email,
      url: urls.absolute(urls.path("/")),
    };
  }),

  "blogger.newPost": method(
    { appkey: ignored, blogid: text, ...login, content: text, publish },
    async (call) =>
      String((await savePost(await openWeblog(call), readContent(call.content), call.publish)).id),
  ),

  "blogger.editPost": method(
    { appkey: ignored, postid: text, ...login, content: text, publish },
    async (call) => {
      await savePost(await openPost(call), readContent(call.content), call.publish);
      return true;
    },
  ),

  "blogger.deletePost": method({ appkey: ignored, postid: text, ...login }, async (call) => {
    const { parts, actor, weblog, entry } = await openPost(call);
    await deleteEntry(parts, actor, weblog, entry.id);
    return true;
  }),

  "blogger.getPost": method({ appkey: ignored, postid: text, ...login }, async (call) =>
    outgoing(call.parts, (await openPost(call)).entry),
  ),

  "blogger.getRecentPosts": method({ appkey: ignored, blogid: text, ...login, count }, async (call) =>
    (await recentPosts(await openWeblog(call), call.count)).map((entry) => outgoing(call.parts, entry)),
  ),
};
