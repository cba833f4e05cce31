import type { Request, Response } from "express";
import { fileOf } from "../accounts/personal-keys.js";
import { found } from "../platform/errors.js";
import { sendFile } from "../platform/files/send-file.js";
import { endpoint, type Privacy, type PublicVisit } from "../platform/http/public-routes.js";
import { queryFields } from "../platform/http/request-fields.js";
import { inertHeaders } from "../platform/http/security-headers.js";
import type { Parts } from "../platform/parts.js";
import { weblogReaders } from "../weblogs/readers.js";
import type { Weblog } from "../weblogs/weblog.js";
import { opensInBrowser, UNKNOWN_TYPE } from "./file-types.js";
import { isPdf, PDF_POLICY, PDF_TYPE } from "./pdf.js";
import { copyAskedFor, resizedCopy, type Copy } from "./pictures/sizes.js";
import { uploadKey } from "./storage.js";
import { findUpload, uploadsScope, versionOf, type Upload } from "./upload.js";

type FileVisit = PublicVisit & { weblog: Weblog; privacy: Privacy };

const namedUpload = ({ parts, freshness, weblog, param }: FileVisit): Promise<Upload | undefined> =>
  parts.cache.remember(`upload ${weblog.id} ${param("name")}`, freshness, (own) => {
    own.dependsOn(uploadsScope(weblog));
    return findUpload(parts, weblog, param("name"));
  });

/** Where the copy cannot be made, the original serves. */
async function chooseFile(
  parts: Parts,
  upload: Upload,
  copy: Copy | undefined,
): Promise<{ key: string; type: string; etag: string }> {
  try {
    if (copy) {
      const key = await resizedCopy(parts, upload, copy);
      return { key, type: copy.type, etag: `${upload.sha256}-${copy.file}` };
    }
  } catch (err) {
    parts.log.warn({ err, upload: upload.id }, "A picture could not be resized");
  }
  const key = uploadKey(upload);
  // A PDF gets a milder policy, which its name alone must not earn. A lost file is reported when it is sent.
  const isFalsePdf = upload.type === PDF_TYPE && !(await isPdf(parts.files, key).catch(() => false));
  return { key, type: isFalsePdf ? UNKNOWN_TYPE : upload.type, etag: upload.sha256 };
}

export async function serveUpload(visit: FileVisit, req: Request, res: Response): Promise<void> {
  const { parts } = visit;
  const upload = found(await namedUpload(visit));
  const query = queryFields(req.url);
  const { key, type, etag } = await chooseFile(parts, upload, copyAskedFor(upload, query));
  const headers = {
    ...inertHeaders,
    ...(type === PDF_TYPE && { "Content-Security-Policy": PDF_POLICY }),
    ...(visit.privacy !== "closed" && {
      "Access-Control-Allow-Origin": "*",
      "Cache-Control": query.v === versionOf(upload) ? "max-age=31536000, immutable" : "max-age=300",
    }),
    "Content-Type": type.startsWith("text/") ? `${type}; charset=utf-8` : type,
    ETag: `"${etag}"`,
    // Without a name of its own, a download is named by its address.
    ...(!opensInBrowser(type) && { "Content-Disposition": "attachment" }),
  };
  await sendFile(parts.files, key, headers, req, res);
}

export const resourceRoute = endpoint({
  method: "get",
  path: "/resources/:handle/:name",
  gate: weblogReaders,
  keyFor: (param) => fileOf(param("handle"), param("name")),
  respond: serveUpload,
});
