import { findEntry, mayTellOf, type Entry } from "../../entries/entry.js";
import { may } from "../../platform/actor.js";
import { found, Refusal } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, view, type Panel } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { sendTrackback } from "./trackback-out.js";

const chosenEntry = async ({ parts, weblog, param }: WeblogVisit): Promise<Entry> =>
  found(await findEntry(parts, weblog, idFrom(param("id"))));

export const sendTrackbackRoute = route(editorPath("entries/:id/trackback"), member("publish"), {
  show: async (visit) => view("comments/send-trackback", { entry: await chosenEntry(visit) }),
  async submit(visit) {
    const { parts, req, actor, weblog, body } = visit;
    const entry = await chosenEntry(visit);
    const { state, words } = await sendTrackback(parts, actor, weblog, entry, body, req.host);
    if (state === "known") return view("comments/send-trackback", { entry, values: body, notices: [words] });
    if (state !== "accepted") throw new Refusal("invalid", words);
    return redirect(parts.urls.editor(weblog, `entries/${entry.id}`), words);
  },
});

export const trackbackPanel = ({
  parts,
  actor,
  weblog,
  entry,
}: WeblogVisit & { entry: Entry }): Panel | undefined =>
  may(actor, weblog, "publish") && mayTellOf(parts, weblog, entry)
    ? { view: "comments/trackback-panel" }
    : undefined;
