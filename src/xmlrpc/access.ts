import { checkClientLogin } from "../accounts/client-login.js";
import { findEntry, type Entry } from "../entries/entry.js";
import { mayEdit } from "../entries/save-entry.js";
import { hasRole, type UserActor } from "../platform/actor.js";
import { forbidden } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { idFrom } from "../platform/validation.js";
import { findWeblog, findWeblogById, weblogSetting, type Weblog } from "../weblogs/weblog.js";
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
  if (weblog.disabled) throw fault("weblogDisabled");
  if (!weblogSetting(weblog, weblogTakesClients)) throw fault("apiOff", { where: "weblog" });
  return { parts, actor, weblog };
}

export async function openWeblog(call: Login & { blogid: string }): Promise<Access> {
  const actor = await logIn(call);
  const weblog = await findWeblog(call.parts, call.blogid.trim());
  if (!weblog || !hasRole(actor, weblog, "limited"))
    throw fault("noWeblog", { handle: call.blogid.slice(0, 100) });
  return admit(call.parts, actor, weblog);
}

export async function openPost(call: Login & { postid: string }): Promise<Access & { entry: Entry }> {
  const { parts } = call;
  const [actor, id] = [await logIn(call), idFrom(call.postid)];
  const owner = await parts.db<Entry>("entries").where({ id }).first("weblogId");
  const weblog = owner && (await findWeblogById(parts, owner.weblogId));
  const entry = weblog && hasRole(actor, weblog, "limited") ? await findEntry(parts, weblog, id) : undefined;
  if (!weblog || !entry || entry.status === "trashed")
    throw fault("noPost", { id: call.postid.slice(0, 100) });
  if (entry.status !== "published" && !mayEdit(actor, weblog, entry)) throw forbidden();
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
      ...(!hasRole(actor, weblog, "author") && { authorId: actor.id }),
    })
    .whereNot({ status: "trashed" })
    .orderByRaw("coalesce(published_at, created_at) desc, id desc")
    .limit(count > 0 ? Math.min(count, MOST_RECENT_POSTS) : MOST_RECENT_POSTS);
}
