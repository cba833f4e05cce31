import { PassThrough, type Readable } from "node:stream";
import { Refusal, refuse } from "../platform/errors.js";
import type { Visit } from "../platform/http/gates.js";

const MOST_FILES = 200;

/**
 * Hands each file of a multipart form to `take` as it arrives, one after another. A file that `take` refuses
 * does not stop those after it: its refusal stands in its place.
 */
export async function receiveFiles<T>(
  { req, res }: Visit,
  take: (file: { name: string; content: Readable }) => Promise<T>,
): Promise<(T | Refusal)[]> {
  const { default: multer, MulterError } = await import("multer");
  const outcomes: (T | Refusal)[] = [];
  const faults: unknown[] = [];
  let turn = Promise.resolve();

  function handle({ originalname: name, stream }: Express.Multer.File, done: () => void): void {
    // `take` may destroy what it is given, but the form's own stream must be read on to the next file.
    const content = stream.pipe(new PassThrough()).on("error", () => undefined);
    stream.on("error", () => content.destroy(refuse("invalid", "uploads.cutOff")));
    turn = turn.then(async () => {
      try {
        outcomes.push(await take({ name, content }));
      } catch (error) {
        if (error instanceof Refusal) outcomes.push(error);
        else faults.push(error);
      }
      stream.unpipe(content).resume();
      done();
    });
  }

  const read = multer({
    defParamCharset: "utf8",
    limits: { files: MOST_FILES, fields: 20 },
    storage: {
      _handleFile: (_req, file, done) => handle(file, () => done(null, {})),
      _removeFile: (_req, _file, done) => done(null),
    },
  }).any();
  const failure = await new Promise<unknown>((resolve) => void read(req, res, resolve));
  await turn;

  if (faults.length > 0) throw faults[0];
  if (failure instanceof MulterError && failure.code === "LIMIT_FILE_COUNT") {
    outcomes.push(refuse("tooLarge", "uploads.tooManyFiles", { limit: MOST_FILES }));
  } else if (failure && !(outcomes.at(-1) instanceof Refusal)) {
    outcomes.push(refuse("invalid", "uploads.cutOff"));
  }
  if (outcomes.length === 0) throw refuse("invalid", "uploads.noFile");
  return outcomes;
}
