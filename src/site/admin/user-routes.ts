import { approveUser, updateUser } from "../../accounts/administer-users.js";
import { recordAudit } from "../../accounts/audit.js";
import { createUser, createUserWithoutPassword } from "../../accounts/create-user.js";
import { codeSheet } from "../../accounts/code-sheet.js";
import { resetWithCode } from "../../accounts/first-login.js";
import { renewSession } from "../../accounts/login-session.js";
import { signOnsOf } from "../../accounts/sign-on/identity.js";
import { hasLapsed, takesPasswords } from "../../accounts/sign-on/settings.js";
import { clearTwoFactor } from "../../accounts/two-factor.js";
import { findUserById, loadActor, type User } from "../../accounts/user.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { forbidden, found, message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin, type UserVisit } from "../../platform/http/gates.js";
import { warning } from "../../platform/http/notices.js";
import { paging } from "../../platform/http/paging.js";
import { isLocalPath, json, redirect, view, type Reply } from "../../platform/http/replies.js";
import { localeChoices, timeZoneChoices } from "../../platform/i18n/choices.js";
import { idFrom } from "../../platform/validation.js";
import { createWeblog } from "../../weblogs/create-weblog.js";
import { weblogsOf } from "../../weblogs/members/member.js";
import { deleteUser } from "./delete-user.js";
import { findUsers, userStates } from "./find-users.js";

const PAGE = "/admin/users";

const chosenUser = async ({ parts, param }: UserVisit): Promise<User> =>
  found(await findUserById(parts, idFrom(param("id"))));

const list = route(PAGE, globalAdmin, {
  tab: { area: "admin", order: 20, label: "admin.users" },
  async show(visit) {
    const { parts, query, t } = visit;
    const pages = paging(visit);
    return view("site/admin/users", {
      ...pages.cut(await findUsers(parts, query, pages)),
      states: [...userStates.keys()].map((value) => ({ value, label: t(`admin.users.state.${value}`) })),
      values: query,
    });
  },
});

const suggestions = route(`${PAGE}/suggestions`, globalAdmin, {
  async show({ parts, query: { q } }) {
    const users = await findUsers(parts, { q }, { offset: 0, limit: 10 });
    return json(
      users.map(({ username, fullName, email }) => ({
        value: username,
        label: email ? `${fullName} <${email}>` : fullName,
      })),
    );
  },
});

const create = route(`${PAGE}/new`, globalAdmin, {
  show: ({ actor: { locale, timeZone } }) =>
    view("site/admin/user-new", {
      locales: localeChoices(locale),
      timeZones: timeZoneChoices(timeZone),
      values: { locale, timeZone },
    }),
  async submit(visit) {
    const { parts, actor, body } = visit;
    if (body.password) {
      const { id, username } = await createUser(parts, actor, body);
      return redirect(parts.urls.path(`${PAGE}/${id}`), message("admin.users.created", { username }));
    }
    const { user, slip } = await createUserWithoutPassword(parts, actor, body);
    const page = parts.urls.path(`${PAGE}/${user.id}`);
    if (slip) return codeSheet(visit, [slip], page);
    if (!takesPasswords(parts))
      return redirect(page, message("admin.users.created", { username: user.username }));
    return redirect(page, message("admin.users.invited", { email: user.email }));
  },
});

async function showUser(visit: UserVisit): Promise<Reply> {
  const user = await chosenUser(visit);
  const { fullName, email, locale, timeZone, disabled, isAdmin } = user;
  return view("site/admin/user", {
    user,
    links: (await signOnsOf(visit.parts, user.id)).map(({ provider, seen }) => ({
      provider,
      name: seen.name,
    })),
    hasLapsed: hasLapsed(visit.parts, user),
    weblogs: await weblogsOf(visit.parts, user.id),
    locales: localeChoices(locale),
    timeZones: timeZoneChoices(timeZone),
    values: { fullName, email, locale, timeZone, disabled, isAdmin },
  });
}

const edit = route(`${PAGE}/:id`, globalAdmin, {
  show: showUser,
  async submit(visit) {
    const { parts, actor, param, body } = visit;
    const id = idFrom(param("id"));
    await updateUser(parts, actor, id, body);
    // Admins may have changed their own password or rights.
    const self = await loadActor(parts, actor.id);
    if (self && id === actor.id && body.password) await renewSession(visit);
    const next = self?.isAdmin ? `${PAGE}/${id}` : self ? "/editor" : "/login";
    return redirect(parts.urls.path(next), message("common.saved"));
  },
});

const approve = route(`${PAGE}/:id/approve`, globalAdmin, {
  async submit({ parts, actor, param, body }) {
    const { username, isMailed } = await approveUser(parts, actor, idFrom(param("id")));
    const notice = isMailed
      ? message("admin.users.approved", { username })
      : warning(message("admin.users.approvedWithoutMail", { username }));
    return redirect(isLocalPath(body.back) ? body.back : parts.urls.path(PAGE, { state: "waiting" }), notice);
  },
});

const twoFactor = route(`${PAGE}/:id/clear-two-factor`, globalAdmin, {
  async submit({ parts, actor, param }) {
    const id = idFrom(param("id"));
    await clearTwoFactor(parts, actor, id);
    return redirect(parts.urls.path(`${PAGE}/${id}`), message("twoFactor.turnedOff"));
  },
});

const weblog = route(`${PAGE}/:id/weblog`, globalAdmin, {
  show: showUser,
  async submit(visit) {
    const { parts, actor, body } = visit;
    const { id, username } = await chosenUser(visit);
    const { name } = await inTransaction(parts, async (tx) => {
      const created = await createWeblog(tx, actor, id, body);
      await recordAudit(tx, actor, "memberAdded", { username, handle: created.handle, role: "admin" });
      return created;
    });
    return redirect(parts.urls.path(`${PAGE}/${id}`), message("weblogs.created", { name }));
  },
});

const code = route(`${PAGE}/:id/code`, globalAdmin, {
  async submit(visit) {
    const { parts, actor } = visit;
    const { id } = await chosenUser(visit);
    if (id === actor.id) throw forbidden();
    return codeSheet(visit, [await resetWithCode(parts, actor, id)], parts.urls.path(`${PAGE}/${id}`));
  },
});

const remove = route(`${PAGE}/:id/delete`, globalAdmin, {
  async show(visit) {
    const user = await chosenUser(visit);
    const [entries] = await visit.parts.db("entries").where({ authorId: user.id }).count();
    const ownWeblogs = (await weblogsOf(visit.parts, user.id)).filter((each) => each.isOnlyMember);
    return view("site/admin/user-delete", { user, entries, ownWeblogs });
  },
  async submit({ parts, actor, param, body }) {
    const { username } = await deleteUser(parts, actor, idFrom(param("id")), body);
    return redirect(parts.urls.path(PAGE), message("admin.deleteUser.done", { username }));
  },
});

export const userRoutes = [list, suggestions, create, edit, approve, twoFactor, weblog, code, remove];
