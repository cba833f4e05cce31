import type { Request, Response } from "express";
import { entryAtAnchor } from "../entries/anchors.js";
import { found, Refusal } from "../platform/errors.js";
import { escapeHtml } from "../platform/html/escape.js";
import { beginVisit, sendReply } from "../platform/http/editor-page.js";
import {
  finishResponse,
  sendFinished,
  takesGzip,
  type PublicResponse,
} from "../platform/http/finished-response.js";
import { endpoint, type PublicVisit } from "../platform/http/public-routes.js";
import { bodyParsers, type Fields } from "../platform/http/request-fields.js";
import { MB } from "../platform/validation.js";
import { Safe, type Dict } from "../templating/values.js";
import { entryView } from "../themes/rendering/entry-view.js";
import { renderWeblogPage } from "../themes/rendering/render-page.js";
import { isClosed, weblogReaders } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { afterCommenting, memberCommentView } from "./member-route.js";
import { commentsByAccount, findCommentedEntry } from "./openness.js";
import { postComment, previewComment } from "./post-comment.js";

const TYPED = ["name", "email", "url", "content", "notify"];

const textIn = (body: Fields, name: string): string => (typeof body[name] === "string" ? body[name] : "");

async function answerForm(
  { parts, weblog, viewer, freshness }: PublicVisit & { weblog: Weblog },
  req: Request,
  res: Response,
): Promise<void> {
  const visit = beginVisit(parts, req, res);
  const { actor, body } = visit;
  const viewing = { parts, freshness, viewer, query: { reply: textIn(body, "parentId") || undefined } };
  // The entry may have got another anchor while the reader was typing.
  const { anchor } = found(await entryAtAnchor(viewing, weblog, visit.param("anchor")));
  const entry = found(await findCommentedEntry(parts, weblog, anchor));

  // Any weblog's template could have aimed this form here, so a member's cookie earns only a page that asks them.
  if (actor && (body.asMember || isClosed(parts, weblog)) && commentsByAccount(parts, actor, weblog)) {
    const memberVisit = { ...visit, actor, weblog };
    return sendReply(memberVisit, await memberCommentView(memberVisit, entry, body));
  }

  const render = async (outcome: Dict): Promise<PublicResponse> => {
    const view = found(await entryView(viewing, weblog, entry.anchor));
    const commentDraft = {
      ...Object.fromEntries(TYPED.map((name) => [name, textIn(body, name)])),
      ...outcome,
    };
    return renderWeblogPage(viewing, weblog, { ...view, variables: { ...view.variables, commentDraft } });
  };
  const send = async (page: PublicResponse): Promise<void> => {
    const headers = { ...page.headers, "Cache-Control": "private, no-cache" };
    sendFinished(
      req,
      res,
      await finishResponse({ ...page, headers }, { personal: true, gzipped: takesGzip(req) }),
    );
  };
  try {
    if (body.method === "preview")
      return await send(await render({ preview: new Safe(previewComment(parts, weblog, entry, body)) }));
    const posted = await postComment(parts, weblog, entry, body, req.ip, actor);
    res.redirect(303, afterCommenting(parts, weblog, entry, posted));
  } catch (error) {
    if (!(error instanceof Refusal) || error.kind === "notFound") throw error;
    const t = parts.catalogue.translator(weblog.locale);
    const errors = Object.entries(error.fields).map(([name, { key, values }]) => [name, t(key, values)]);
    const problem = errors.length > 0 ? t("comments.notPosted") : t(error.reason.key, error.reason.values);
    const page = await render({ problem, errors: Object.fromEntries(errors) as Dict });
    // A template with a form of its own may show neither the reason nor the text. The site's problem page does.
    if (!page.body.includes(escapeHtml(problem))) throw error;
    await send({ ...page, status: error.status });
  }
}

/** The reader's form posts to the entry's own address. It comes from a cached page, so it has no token. */
export const formRoute = endpoint({
  method: "post",
  path: "/page/:handle/entry/:anchor",
  gate: weblogReaders,
  parsers: bodyParsers(MB),
  respond: answerForm,
});
