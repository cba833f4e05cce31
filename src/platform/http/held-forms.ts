import { sql } from "../database/sql.js";
import { found, message } from "../errors.js";
import type { Parts } from "../parts.js";
import { idFrom } from "../validation.js";
import { route } from "./editor-routes.js";
import { loggedIn, type Visit } from "./gates.js";
import { warning } from "./notices.js";
import { typedFields } from "./problem-page.js";
import { redirect, view, type Reply } from "./replies.js";

const MOST_FOR_ONE_USER = 10;

interface HeldForm {
  id: number;
  userId: number;
  url: string;
  fields: [string, unknown][];
}

/** Keeps a form that was sent after its login ended, for its writer to send again. */
export async function holdForm({ parts, req, actor, body }: Visit, userId: number): Promise<Reply> {
  await sql(
    parts.db,
    `insert into held_forms (user_id, url, fields, created_at)
     select id, $2, $3, $4 from users
     where id = $1 and not disabled and (select count(*) from held_forms where user_id = $1) < $5`,
    [userId, req.originalUrl, JSON.stringify(typedFields(body)), parts.clock.now(), MOST_FOR_ONE_USER],
  );
  const held = actor?.id === userId && (await heldFormUrl(parts, userId));
  return held ? redirect(held) : redirect(parts.urls.path("/login"), warning(message("held.logIn")));
}

/** Where this user's newest held form waits, if there is one. */
export async function heldFormUrl(parts: Parts, userId: number): Promise<string | undefined> {
  const form = await parts.db<HeldForm>("heldForms").where({ userId }).orderBy("id", "desc").first("id");
  return form && parts.urls.path(`/editor/held-forms/${form.id}`);
}

export async function releaseForm({ parts, actor }: Visit, id: unknown): Promise<void> {
  await parts
    .db("heldForms")
    .where({ id: idFrom(id), userId: actor?.id ?? 0 })
    .delete();
}

export const heldFormRoute = route("/editor/held-forms/:id", loggedIn, {
  async show({ parts, actor, param }) {
    const where = { id: idFrom(param("id")), userId: actor.id };
    const held = found(await parts.db<HeldForm>("heldForms").where(where).first());
    const fields = held.fields.flatMap(([name, value]) => [value].flat().map((each) => [name, String(each)]));
    return view("held-form", { held, fields, menus: [] });
  },
  async submit(visit) {
    await releaseForm(visit, visit.param("id"));
    return redirect(visit.parts.urls.path("/editor"));
  },
});
