import { refusingCollision } from "../database/collisions.js";
import { message, Refusal, refuse } from "../errors.js";
import { finishReply, sendReply } from "../http/editor-page.js";
import type { EditorRoute } from "../http/editor-routes.js";
import type { Visit } from "../http/gates.js";
import { wantsJson } from "../http/problem-page.js";
import { isLocalPath, redirect, sent, view, type FinishedReply, type Reply } from "../http/replies.js";
import { explainRefusal } from "../i18n/catalogue.js";
import { Caution } from "./cautions.js";
import { compareWithPage, FieldConflict, notingShown, type OpenPage } from "./changed-fields.js";
import { checkToken, type TokenCheck } from "./form-tokens.js";
import { holdForm, releaseForm } from "./held-forms.js";
import { answerOnce, type Outcome } from "./sent-forms.js";
import { flatFields } from "./typed-forms.js";

/** The way of every form of the editor. */
export async function answerPost(route: EditorRoute, arrived: Visit): Promise<void> {
  const { parts, req, body, query } = arrived;
  const given = req.get("X-Form-Token") ?? (route.streamsBody ? query._token : undefined) ?? body._token;
  const token = checkToken(parts, req, given);
  const work = (): Promise<Outcome> => carryOut(route, arrived, token);
  const reply =
    route.onlyLooks || wantsJson(arrived)
      ? (await work()).reply
      : await answerOnce(route, arrived, token.state === "valid", work);
  sendReply(arrived, reply);
}

async function carryOut(route: EditorRoute, arrived: Visit, token: TokenCheck): Promise<Outcome> {
  if (token.state !== "valid" && route.gate.needs !== "anyone") {
    if (token.state === "wrong") throw refuse("forbidden", "common.wrongToken");
    if (wantsJson(arrived) || route.streamsBody) throw refuse("unauthenticated", "common.logInFirst");
    return { reply: finishReply(arrived, await holdForm(arrived, route, token)), wasDone: false };
  }

  const visit = await route.gate.admit(arrived);
  const { body } = visit;
  let page: Awaited<ReturnType<typeof compareWithPage>>;
  try {
    if (token.state !== "valid") throw refuse("forbidden", "common.wrongToken");
    page = route.onlyLooks ? undefined : await compareWithPage(visit);
    Object.assign(body, page?.kept);
    if (page && Object.keys(page.conflicts).length > 0) throw new FieldConflict(page.conflicts);
    const reply = (await route.submit?.(visit)) ?? sent;
    const next = body._held ? await releaseForm(visit, body._held) : undefined;
    if (next && reply.kind === "redirect") reply.notices.push(next);
    return { reply: finishReply(visit, reply), wasDone: true };
  } catch (thrown) {
    const error = refusingCollision(thrown);
    if (!(error instanceof Refusal) || error.kind === "notFound" || wantsJson(visit)) throw error;
    return { reply: await answerRefusal(route, visit, error, page), wasDone: false };
  }
}

async function answerRefusal(
  { show, writing }: EditorRoute,
  visit: Visit,
  refusal: Refusal,
  page: OpenPage | undefined,
): Promise<FinishedReply> {
  const { parts, req, body } = visit;
  const referrer = URL.parse(req.get("Referer") ?? "");
  const back = referrer && isLocalPath(referrer.pathname) ? referrer.pathname + referrer.search : undefined;
  if (refusal instanceof Caution && !(show && writing)) {
    const fields = flatFields(Object.entries(body).filter(([name]) => !/^_(token|once|insist)$/.test(name)));
    return finishReply(visit, view("caution", { fields, back: back ?? parts.urls.path("/editor") }), refusal);
  }

  const reply = show ? await show(visit, refusal) : page && atItsAddress(page);
  if (reply) {
    // What was typed is now compared with the values that it has just been merged with.
    const stored = page?.reply.data.values ?? notTyped(reply, visit);
    return finishReply(visit, notingShown(visit, reply, page?.url ?? req.originalUrl, stored), refusal);
  }
  // A lone button has no form to come back to, so the page that it was on says why.
  if (!back || refusal.kind === "forbidden") throw refusal;
  const reason = message("common.verbatim", { text: explainRefusal(visit.t, refusal) });
  return redirect(back, { ...reason, tone: "error" });
}

const atItsAddress = ({ url, reply }: OpenPage): Reply => view(reply.name, { ...reply.data, pageUrl: url });

const notTyped = (reply: Reply, { body }: Visit): object =>
  Object.fromEntries(
    Object.entries((reply.kind === "view" && reply.data.values) || {}).filter(([name]) => !(name in body)),
  );
