import { checkClientLogin } from "../accounts/client-login.js";
import { isPublic, type Entry } from "../entries/entry.js";
import { isWriterOf, may, requirePermission, type UserActor } from "../platform/actor.js";
import { Freshness } from "../platform/cache/freshness.js";
import { forbidden } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { idFrom } from "../platform/validation.js";
import { cachedWeblog, isInUse } from "../weblogs/readers.js";
import { findWeblogById, weblogSetting, type Weblog } from "../weblogs/weblog.js";
import { siteTakesClients, weblogTakesClients } from "./client-settings.js";
import { fault, faultCodes, withCode } from "./faults.js";
import type { Call } from "./method.js";

type Login = Call & { username: string; password: string };

export interface Access {
  parts: Parts;
  actor: UserActor;
  weblog: Weblog;
}

export async function logIn({ parts, address, username, password }: Login): Promise<UserActor> {
  if (!parts.settings.get(siteTakesClients)) throw fault("apiOff", { where: "site" });
  return checkClientLogin(parts, { username, password, address }).catch(
    withCode(({ kind }) => (kind === "forbidden" ? faultCodes.userDisabled : faultCodes.badLogin)),
  );
}

function admit(parts: Parts, actor: UserActor, weblog: Weblog): Access {
  if (!isInUse(weblog)) throw fault("weblogDisabled");
  requirePermission(actor, weblog, "write");
  if (!weblogSetting(weblog, weblogTakesClients)) throw fault("apiOff", { where: "weblog" });
  return { parts, actor, weblog };
}

export async function openWeblog(call: Login & { blogid: string }): Promise<Access> {
  const actor = await logIn(call);
  const parts = call.parts;
  const handle = call.blogid.trim();
  const weblog = await cachedWeblog({ parts, freshness: new Freshness() }, handle);
  if (!weblog || !isWriterOf(actor, weblog)) throw fault("noWeblog", { handle: call.blogid.slice(0, 100) });
  return admit(parts, actor, weblog);
}

/** A post's id is all that names it in a call, so here the weblog follows from the entry. */
export async function findPost(
  parts: Parts,
  postid: string,
): Promise<{ weblog: Weblog; entry: Entry } | undefined> {
  const entry = await parts
    .db<Entry>("entries")
    .where({ id: idFrom(postid) })
    .first();
  const weblog = entry && (await findWeblogById(parts, entry.weblogId));
  return weblog && { weblog, entry };
}

export const noSuchPost = (postid: string): Error => fault("noPost", { id: postid.slice(0, 100) });

/** As in the editor, a limited blogger sees their own entries and the public ones. */
export async function openPost(call: Login & { postid: string }): Promise<Access & { entry: Entry }> {
  const { parts, postid } = call;
  const actor = await logIn(call);
  const post = await findPost(parts, postid);
  if (!post || !isWriterOf(actor, post.weblog) || post.entry.status === "trashed") throw noSuchPost(postid);
  const { weblog, entry } = post;
  if (!may(actor, weblog, "editAll") && entry.authorId !== actor.id && !isPublic(entry, parts.clock.now()))
    throw forbidden();
  return { ...admit(parts, actor, weblog), entry };
}

const MOST_RECENT_POSTS = 1000;

/** Newest first, drafts included. A limited blogger gets their own. */
export function recentPosts({ parts, actor, weblog }: Access, count = 10): Promise<Entry[]> {
  return parts
    .db<Entry>("entries")
    .where({
      weblogId: weblog.id,
      kind: "post",
      ...(!may(actor, weblog, "editAll") && { authorId: actor.id }),
    })
    .whereNot({ status: "trashed" })
    .orderByRaw("coalesce(published_at, created_at) desc, id desc")
    .limit(count > 0 ? Math.min(count, MOST_RECENT_POSTS) : MOST_RECENT_POSTS);
}
