import { codeSheet } from "../../accounts/code-sheet.js";
import { message } from "../../platform/errors.js";
import { warnFirst } from "../../platform/forms/cautions.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import { redirect, sent } from "../../platform/http/replies.js";
import { editorHeaders } from "../../platform/http/security-headers.js";
import type { Parts } from "../../platform/parts.js";
import { writeCsv } from "../../platform/tables/write-csv.js";
import { findUsers } from "./find-users.js";
import { actOnUsers, chosenUsers, weblogsOfOnly, type Choice } from "./many-users.js";

const MOST_NAMED = 30;

const named = (names: string[]): { count: number; names: string } => ({
  count: names.length,
  names: [...names.slice(0, MOST_NAMED), ...(names.length > MOST_NAMED ? ["…"] : [])].join(", "),
});

async function consequences(parts: Parts, { action, users }: Choice): Promise<Notice[]> {
  const losing = users.filter(
    ({ passwordHash }) => action === "delete" || (action === "codes" && passwordHash),
  );
  if (losing.length === 0) return [];
  const people = message(`admin.many.${action}.caution`, named(losing.map(({ username }) => username)));
  if (action !== "delete") return [people];
  const handles = (await weblogsOfOnly(parts, users)).map(({ handle }) => handle);
  return [people, ...(handles.length > 0 ? [message("admin.many.delete.weblogs", named(handles))] : [])];
}

const act = route("/admin/users/many", globalAdmin, {
  async submit(visit) {
    const { parts, actor, query, body } = visit;
    const choice = await chosenUsers(parts, query, body);
    warnFirst(visit, await consequences(parts, choice));
    const slips = await actOnUsers(parts, actor, choice);
    const back = parts.urls.path("/admin/users", { q: query.q, state: query.state });
    const passed = choice.passed > 0 ? [warning(message("admin.many.passed", { count: choice.passed }))] : [];
    if (slips.length > 0) return codeSheet(visit, slips, back, passed);
    const done = message("admin.many.done", { count: choice.users.length });
    return redirect(back, ...(choice.users.length > 0 ? [done] : []), ...passed);
  },
});

const download = route("/admin/users/csv", globalAdmin, {
  async show({ parts, query, res }) {
    const users = await findUsers(parts, query, { offset: 0, limit: Number.MAX_SAFE_INTEGER });
    const rows = users.map((user) => [
      ...[user.username, user.fullName, user.email],
      ...[user.isAdmin, user.disabled, user.awaiting, user.createdAt],
    ]);
    const header = ["username", "name", "email", "admin", "disabled", "awaiting", "created"];
    res
      .set(editorHeaders)
      .attachment("users.csv")
      .send(writeCsv([header, ...rows]));
    return sent;
  },
});

export const manyUsersRoutes = [act, download];
