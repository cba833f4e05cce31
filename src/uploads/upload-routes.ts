import { literalPattern, sql } from "../platform/database/sql.js";
import { found, message, Refusal } from "../platform/errors.js";
import { warnFirst } from "../platform/forms/cautions.js";
import { route } from "../platform/http/editor-routes.js";
import { warning, type Notice } from "../platform/http/notices.js";
import { paging } from "../platform/http/paging.js";
import { wantsJson } from "../platform/http/problem-page.js";
import { json, redirect, view, type Reply } from "../platform/http/replies.js";
import { explainRefusal } from "../platform/i18n/catalogue.js";
import { describeSize, idFrom } from "../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../weblogs/member-gate.js";
import { chosenUploads, deleteUploads, requireMayDelete } from "./delete-uploads.js";
import { deletionCautions } from "./deletion-cautions.js";
import { designUses } from "./design-uses.js";
import { extensionOf } from "./file-names.js";
import { locationWarning } from "./location/warn-uploader.js";
import { receiveFiles } from "./multipart.js";
import { storeUpload } from "./store-upload.js";
import { uploadRules } from "./upload-rules.js";
import { bytesUsed, versionOf, type Upload } from "./upload.js";
import { entriesUsing } from "./uses.js";

function fileData({ parts: { urls }, weblog }: WeblogVisit, upload: Upload): object {
  const sized = (w: number): string | false =>
    upload.type.startsWith("image/") && urls.upload(weblog, upload.name, { w, v: versionOf(upload) });
  return {
    ...upload,
    url: urls.upload(weblog, upload.name),
    thumbnailUrl: sized(320),
    previewUrl: sized(1280),
    extension: extensionOf(upload.name),
    sizeText: describeSize(upload.size),
  };
}

async function showFiles(visit: WeblogVisit, notices: Notice[] = []): Promise<Reply & { kind: "view" }> {
  const { parts, actor, weblog, query } = visit;
  const page = paging(visit, 36);
  const { rows, pager } = page.cut(
    await sql<Upload>(
      parts.db,
      `select u.*, (select count(distinct entry_id) from upload_uses
                    where weblog_id = $1 and lower(name) = lower(u.name)) as uses
       from (select * from uploads where weblog_id = $1 and name ilike $2 order by id desc limit $3 offset $4) u
       order by id desc`,
      [weblog.id, `%${literalPattern(query.q?.trim().normalize() ?? "")}%`, page.limit, page.offset],
    ),
  );
  const rules = uploadRules(parts);
  const used = await bytesUsed(parts, weblog);
  const inDesign = await designUses(parts, actor, weblog);
  return view("uploads/list", {
    files: rows.map((upload) => ({
      ...fileData(visit, upload),
      isInDesign: inDesign(upload.name).length > 0,
    })),
    pager,
    rules,
    used,
    describeSize,
    allowed: rules.allowed.filter((each) => !rules.forbidden.includes(each)),
    values: query,
    notices,
  });
}

async function uploadFiles(visit: WeblogVisit): Promise<Reply> {
  const { parts, actor, weblog, t } = visit;
  const outcomes = await receiveFiles(visit, (file) => storeUpload(parts, actor, weblog, file));
  const refusals = outcomes.filter((each) => each instanceof Refusal);
  const stored = outcomes.filter((each): each is Upload => !(each instanceof Refusal));
  const status = stored.length > 0 ? 200 : (refusals[0]?.status ?? 200);
  const located = locationWarning(stored);
  if (wantsJson(visit)) {
    const files = stored.map(({ name, type, width, height }) => {
      return { name, url: parts.urls.upload(weblog, name), type, width, height };
    });
    const error = refusals.map((refusal) => explainRefusal(t, refusal)).join(" ");
    return json(
      {
        ...(files.length > 0 && { files }),
        ...(error && { error }),
        ...(located && { warning: t(located.key, located.values) }),
      },
      status,
    );
  }
  const done: Notice[] = stored
    .slice(0, 1)
    .map(({ name }) => message("uploads.stored", { name, count: stored.length }));
  if (located) done.push(warning(located));
  if (refusals.length === 0) return redirect(parts.urls.editor(weblog, "files"), ...done);
  const complaints = refusals.map(({ reason }): Notice => ({ ...reason, tone: "error" }));
  return { ...(await showFiles({ ...visit, query: {} }, [...done, ...complaints])), status };
}

const list = route(editorPath("files"), member("upload"), {
  tab: { area: "create", order: 60, label: "uploads.title" },
  streamsBody: true,
  show: (visit) => showFiles({ ...visit, query: { q: visit.query.q ?? "", page: visit.query.page ?? "1" } }),
  submit: uploadFiles,
});

const remove = route(editorPath("files/delete"), member("upload"), {
  async submit(visit) {
    const { parts, actor, weblog, body } = visit;
    const chosen = { ids: body.ids ?? [] };
    await requireMayDelete(parts, actor, weblog, await chosenUploads(parts, weblog, chosen));
    warnFirst(visit, await deletionCautions(visit, chosen));
    const count = await deleteUploads(parts, actor, weblog, chosen);
    const tone = count > 0 ? "success" : "warning";
    return redirect(parts.urls.editor(weblog, "files"), { ...message("uploads.deleted", { count }), tone });
  },
});

const details = route(editorPath("files/:id"), member("upload"), {
  async show(visit) {
    const { parts, actor, weblog, param } = visit;
    const chosen = parts.db<Upload>("uploads").where({ weblogId: weblog.id, id: idFrom(param("id")) });
    const upload = found(await chosen.first());
    const entries = await entriesUsing(parts, weblog, upload.name);
    const otherUses = (await designUses(parts, actor, weblog))(upload.name);
    return view("uploads/file", { file: fileData(visit, upload), entries, otherUses });
  },
});

export const uploadRoutes = [list, remove, details];
