import type { Feature } from "../../platform/feature.js";
import { route } from "../../platform/http/editor-routes.js";
import { sent, type Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { previewEntry } from "./preview-entry.js";

/** A blogger's templates made this page, so it has the weblog's headers and not the editor's. */
async function sendPreview({ parts, actor, weblog, res }: WeblogVisit, input: object): Promise<Reply> {
  const { status = 200, type, headers, body } = await previewEntry(parts, actor, weblog, input);
  res
    .status(status)
    .set({ ...headers, "Content-Type": type, "Cache-Control": "no-store", "X-Robots-Tag": "noindex" })
    .send(body);
  return sent;
}

export const entryPreview: Feature = {
  routes: [
    route(editorPath("entry-preview"), member("limited"), {
      submit: (visit) => sendPreview(visit, { ...visit.body, id: visit.body.id || undefined }),
    }),
    route(editorPath("entries/:id/preview"), member("limited"), {
      show: (visit) => sendPreview(visit, { id: idFrom(visit.param("id")) }),
    }),
  ],
};
