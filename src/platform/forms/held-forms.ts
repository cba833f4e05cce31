import { lockUntilCommit, onlyRow, sql } from "../database/sql.js";
import { inTransaction } from "../database/transaction.js";
import { found, message, Refusal, refuse } from "../errors.js";
import type { Parts } from "../parts.js";
import { describeSize, idFrom, MB } from "../validation.js";
import { route, type EditorRoute, type Replaced, type Writing } from "../http/editor-routes.js";
import type { OutlivedToken } from "./form-tokens.js";
import { loggedIn, type Visit } from "../http/gates.js";
import { warning, type Notice } from "../http/notices.js";
import { redirect, view, type Reply } from "../http/replies.js";
import { destinationOf, flatFields, sortFields, typedFields, type Destination } from "./typed-forms.js";

/** For one user. Nothing that is held is ever dropped, so past these a form is refused. */
const MOST_FORMS = 100;
const MOST_BYTES = 100 * MB;

interface HeldForm {
  id: number;
  userId: number;
  url: string;
  fields: [string, unknown][];
  createdAt: Date;
}

interface ListedForm extends Pick<HeldForm, "id" | "url" | "createdAt"> {
  title: string | null;
  kind: Writing["kind"] | undefined;
  handle: string | undefined;
}

const addressOf = ({ urls }: Parts, id: number): string => urls.path(`/editor/held-forms/${id}`);

/**
 * Keeps writing that was sent after its login expired or logged out, for its writer to send again. Whoever has an
 * old token can put a form before that user, so other forms, and logins that were ended on purpose, are refused.
 */
export async function holdForm(visit: Visit, { writing }: EditorRoute, token: OutlivedToken): Promise<Reply> {
  const { parts, req, actor, body } = visit;
  const { userId, loginsEnded = -1 } = token;
  const user =
    writing && (await parts.db("users").where({ id: userId, loginsEnded, disabled: false }).first("id"));
  if (!user) throw refuse("unauthenticated", "held.notHeld");
  const fields = [
    ...typedFields(body),
    ...Object.entries(body).filter(([name]) => /^_(?!token$|once$|held$)/.test(name)),
  ];
  const id = await store(parts, userId, req.originalUrl, JSON.stringify(fields));
  return actor?.id === userId
    ? redirect(addressOf(parts, id))
    : redirect(parts.urls.path("/login"), warning(message("held.logIn")));
}

function store(parts: Parts, userId: number, url: string, fields: string): Promise<number> {
  return inTransaction(parts, async (tx) => {
    await lockUntilCommit(tx.db, `held forms ${userId}`);
    const { same, count, bytes } = onlyRow(
      await sql<{ same: number | null; count: number; bytes: number }>(
        tx.db,
        `select min(id) filter (where url = $2 and fields = $3) as same, count(*),
           coalesce(sum(pg_column_size(fields)), 0) as bytes
         from held_forms where user_id = $1`,
        [userId, url, fields],
      ),
    );
    if (same) return same;
    if (count >= MOST_FORMS || bytes + fields.length > MOST_BYTES)
      throw refuse("unauthenticated", "held.noRoom", { count: MOST_FORMS, size: describeSize(MOST_BYTES) });
    const row = { userId, url, fields, createdAt: tx.clock.now() };
    return onlyRow(await tx.db("heldForms").insert(row).returning<{ id: number }[]>("id")).id;
  });
}

/** How many forms wait for this user, and where the newest does. */
export async function waitingForms(
  parts: Parts,
  userId: number,
): Promise<{ count: number; url: string } | undefined> {
  const ids = await parts.db<HeldForm>("heldForms").where({ userId }).orderBy("id", "desc").pluck("id");
  return ids[0] === undefined ? undefined : { count: ids.length, url: addressOf(parts, ids[0]) };
}

/** Forgets a form that was sent or discarded. Tells of the next, if more wait. */
export async function releaseForm({ parts, actor }: Visit, id: unknown): Promise<Notice | undefined> {
  const userId = actor?.id ?? 0;
  await parts
    .db("heldForms")
    .where({ id: idFrom(id), userId })
    .delete();
  const rest = await waitingForms(parts, userId);
  return (
    rest && {
      ...warning(message("held.waiting", { count: rest.count })),
      link: { key: "held.next", url: rest.url },
    }
  );
}

/** The forms that wait for this user, newest first, each with the address of its own page. */
export async function listHeldForms(parts: Parts, userId: number): Promise<ListedForm[]> {
  // The texts may be large, so they stay in the database.
  const title = parts.db.raw(`(select left(field ->> 1, 100) from jsonb_array_elements(fields) field
    where field ->> 0 in ('title', 'name') limit 1) as title`);
  const rows = await parts
    .db("heldForms")
    .select<Omit<ListedForm, "kind" | "handle">[]>("id", "url", "createdAt", title)
    .where({ userId })
    .orderBy("id", "desc");
  return rows.map((row) => {
    const destination = destinationOf(parts, row.url);
    const kind = destination?.route.writing?.kind;
    return { ...row, url: addressOf(parts, row.id), kind, handle: destination?.param("handle") };
  });
}

/** Asks the form's own route, so that nothing is named which the user could not open there. */
async function lookAhead(
  visit: Visit,
  held: HeldForm,
  { route: { gate, writing }, param }: Destination,
): Promise<{ canSend: boolean; replaced?: Replaced | undefined }> {
  if (!writing) return { canSend: false };
  try {
    const admitted = await gate.admit({ ...visit, param, body: Object.fromEntries(held.fields) });
    return { canSend: true, replaced: await writing.replaces?.(admitted) };
  } catch (error) {
    if (error instanceof Refusal) return { canSend: false };
    throw error;
  }
}

export const heldFormRoute = route("/editor/held-forms/:id", loggedIn, {
  async show(visit) {
    const { parts, actor, param } = visit;
    const where = { id: idFrom(param("id")), userId: actor.id };
    const held = found(await parts.db<HeldForm>("heldForms").where(where).first());
    const fields = flatFields(held.fields);
    const destination = destinationOf(parts, held.url);
    const writing = destination?.route.writing;
    const outlook = destination && (await lookAhead(visit, held, destination));
    return view("held-form", {
      held,
      kind: writing?.kind,
      handle: destination?.param("handle"),
      ...outlook,
      fields,
      ...sortFields(parts, flatFields(typedFields(Object.fromEntries(held.fields))), writing),
      status: new Map(fields).get("status") ?? outlook?.replaced?.status ?? "",
      heldForms: (await listHeldForms(parts, actor.id)).filter(({ id }) => id !== held.id),
      menus: [],
    });
  },
  async submit(visit) {
    const next = await releaseForm(visit, visit.param("id"));
    return redirect(next?.link?.url ?? visit.parts.urls.path("/editor"));
  },
});
