import type { Feature } from "../../platform/feature.js";
import { route } from "../../platform/http/editor-routes.js";
import type { Reply } from "../../platform/http/replies.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { sendPreview } from "../rendering/previewing.js";
import { previewEntry } from "./preview-entry.js";

const preview = async (visit: WeblogVisit, input: object): Promise<Reply> =>
  sendPreview(visit, await previewEntry(visit.parts, visit.actor, visit.weblog, input));

export const entryPreview: Feature = {
  routes: [
    route(editorPath("entry-preview"), member("write"), {
      onlyLooks: true,
      submit: (visit) => preview(visit, { ...visit.body, id: visit.body.id || undefined }),
    }),
    route(editorPath("entries/:id/preview"), member("write"), {
      show: (visit) => preview(visit, { id: idFrom(visit.param("id")) }),
    }),
  ],
};
