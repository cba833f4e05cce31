import { requirePermission } from "../../platform/actor.js";
import { errorCode, found, message, Refusal } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, sent, view } from "../../platform/http/replies.js";
import { postedFields } from "../../platform/http/request-fields.js";
import { dayStamp } from "../../platform/i18n/dates.js";
import { describeSize } from "../../platform/validation.js";
import { receiveFiles } from "../../uploads/multipart.js";
import { editorPath, member } from "../../weblogs/member-gate.js";
import { byReason, counted, replacedLines } from "../import/report.js";
import { takesSettings } from "../import/takes-settings.js";
import { importTooLarge, LARGEST_IMPORT } from "../limits.js";
import {
  confirmDryRun,
  dropImport,
  latestImport,
  queueImport,
  receiveImport,
  removeFile,
} from "./queued-import.js";

const ENCODINGS =
  "windows-1252 windows-1250 windows-1251 iso-8859-2 koi8-r shift_jis euc-jp euc-kr gb18030 big5".split(" ");

const page = route(editorPath("transfer"), member("export"), {
  tab: { area: "preferences", order: 60, label: "transfer.title" },
  streamsBody: true,
  async show({ parts, weblog, t }) {
    const latest = await latestImport(parts, weblog);
    const lists = (["skipped", "notes"] as const).map((name) => ({
      name,
      groups: byReason(t, latest?.report?.[name] ?? []),
    }));
    const encodings = ENCODINGS.map((value) => ({ value, label: value }));
    return view("transfer/page", {
      latest,
      lists,
      replaced: replacedLines(t, latest?.report),
      takesSettings: await takesSettings(parts, weblog),
      counted,
      encodings,
      limit: describeSize(LARGEST_IMPORT),
    });
  },
  async submit(visit) {
    const { parts, actor, weblog, req } = visit;
    requirePermission(actor, weblog, "import");
    if (Number(req.get("Content-Length")) > LARGEST_IMPORT * 1.01) throw importTooLarge();
    let count = 0;
    const [file] = await receiveFiles(visit, async ({ name, content }) =>
      count++ === 0 ? receiveImport(parts, name, content) : undefined,
    );
    if (file instanceof Refusal) throw file;
    Object.assign(visit.body, postedFields(req));
    await queueImport(parts, actor, weblog, found(file), visit.body).catch(async (error: unknown) => {
      await removeFile(parts, found(file));
      throw error;
    });
    return redirect(parts.urls.editor(weblog, "transfer"));
  },
});

const confirm = route(editorPath("transfer/confirm"), member("import"), {
  async submit({ parts, actor, weblog }) {
    await confirmDryRun(parts, actor, weblog);
    return redirect(parts.urls.editor(weblog, "transfer"));
  },
});

const drop = route(editorPath("transfer/drop"), member("import"), {
  async submit({ parts, actor, weblog }) {
    const wasRunning = (await latestImport(parts, weblog))?.finishedAt === null;
    await dropImport(parts, actor, weblog);
    return redirect(
      parts.urls.editor(weblog, "transfer"),
      ...(wasRunning ? [message("import.stopped")] : []),
    );
  },
});

const download = route(editorPath("transfer/export"), member("export"), {
  async show({ parts, actor, weblog, res }) {
    const { exportWeblog } = await import("../export/export-weblog.js");
    res
      .attachment(`${weblog.handle}-${dayStamp(parts.clock.now(), weblog.timeZone)}.zip`)
      .set("Cache-Control", "no-store");
    await exportWeblog(parts, actor, weblog, res).catch((err: unknown) => {
      if (!res.headersSent && !res.destroyed) {
        res.removeHeader("Content-Disposition");
        res.removeHeader("Content-Type");
        throw err;
      }
      // The connection is cut, so the browser shows the download as failed.
      if (errorCode(err) !== "ERR_STREAM_PREMATURE_CLOSE") parts.log.error({ err }, "An export failed");
    });
    return sent;
  },
});

export const transferRoutes = [page, confirm, drop, download];
