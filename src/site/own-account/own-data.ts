import { listSessions } from "../../accounts/user-sessions.js";
import { findUserById } from "../../accounts/user.js";
import { weblogIdsWhere, type UserActor } from "../../platform/actor.js";
import { sql } from "../../platform/database/sql.js";
import { found } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";

const ROWS_AT_ONCE = 50;

/** Short lists. `$1` is the user. */
const lists = {
  weblogs: `select w.handle, w.name, m.role from members m join weblogs w on w.id = m.weblog_id
    where m.user_id = $1 order by w.handle`,
  teams: `select t.name, m.role from team_members m join teams t on t.id = m.team_id
    where m.user_id = $1 order by t.id`,
  applicationPasswords:
    "select name, created_at, last_used_at from app_passwords where user_id = $1 order by id",
  signOns: "select provider, issuer, subject, seen from sign_ons where user_id = $1 order by provider",
  spellingWords: "select word from spelling_words where user_id = $1 order by word",
  keptForms: "select url, fields, created_at from held_forms where user_id = $1 order by id",
  actions: `select a.created_at, a.action, a.details from audit_log a
    join users u on u.username = a.actor_name and u.created_at <= a.created_at where u.id = $1 order by a.id`,
};

// In a weblog that they have left, what others have since made of their entry is not theirs to read.
const ENTRIES = `select t.id, w.handle as weblog, t.kind, t.status, t.anchor, t.title, t.format, t.summary, t.text,
    t.tags, t.created_at, t.updated_at, t.published_at
  from entries t join weblogs w on w.id = t.weblog_id
  where t.author_id = $1 and (t.weblog_id = any($2) or coalesce(t.writer_id, $1) = $1)`;

const COMMENTS = `select t.id, w.handle as weblog, t.entry_id, t.status, t.content, t.posted_at
  from comments t join weblogs w on w.id = t.weblog_id where (t.member_id = $1 or t.reader_id = $1)`;

/** What the site keeps about a user, and what they wrote, as the pieces of one JSON text. It holds no secret. */
export async function* ownData(parts: Parts, actor: UserActor): AsyncGenerator<string> {
  const user = found(await findUserById(parts, actor.id));
  const { username, fullName, email, locale, timeZone, isAdmin, createdAt } = user;
  const sessions = await listSessions(parts, actor, "");
  const small: Record<string, unknown> = {
    profile: { username, fullName, email, locale, timeZone, isAdmin, createdAt },
    hasTwoFactor: user.totpSecret !== null,
    sessions: sessions.map(({ device, address, since }) => ({ device, address, since })),
  };
  for (const [name, text] of Object.entries(lists)) small[name] = await sql(parts.db, text, [actor.id]);
  yield JSON.stringify(small, null, 2).replace(/\n}$/, "");
  yield* longList(parts, "entries", ENTRIES, [actor.id, weblogIdsWhere(actor, "write")]);
  yield* longList(parts, "comments", COMMENTS, [actor.id]);
  yield "\n}\n";
}

async function* longList(
  parts: Parts,
  name: string,
  text: string,
  values: unknown[],
): AsyncGenerator<string> {
  yield `,\n  "${name}": [`;
  const page = `${text} and t.id > $${values.length + 1} order by t.id limit ${ROWS_AT_ONCE}`;
  for (let after = 0; ;) {
    const rows = await sql<{ id: number }>(parts.db, page, [...values, after]);
    if (rows.length === 0) break;
    yield (after ? "," : "") + rows.map((row) => `\n    ${JSON.stringify(row)}`).join();
    after = rows.at(-1)?.id ?? 0;
  }
  yield "\n  ]";
}
