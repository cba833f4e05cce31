import { refuse } from "../../../platform/errors.js";
import type { Visit } from "../../../platform/http/gates.js";
import { postedFields } from "../../../platform/http/request-fields.js";
import { describeSize } from "../../../platform/validation.js";

/** The bytes of the one file that a multipart form sends. Its other fields join the visit's. */
export async function receiveFile({ req, res, body }: Visit, largest: number): Promise<Buffer> {
  const { default: multer, MulterError } = await import("multer");
  const read = multer({ limits: { fileSize: largest, files: 1, fields: 10, fieldSize: 1000 } }).single(
    "file",
  );
  const failure = await new Promise<unknown>((resolve) => void read(req, res, resolve));
  Object.assign(body, postedFields(req));
  if (failure instanceof MulterError && failure.code === "LIMIT_FILE_SIZE")
    throw refuse("tooLarge", "invalid.tooLarge", { limit: describeSize(largest) });
  if (failure || !req.file) throw refuse("invalid", failure ? "uploads.cutOff" : "uploads.noFile");
  return req.file.buffer;
}
