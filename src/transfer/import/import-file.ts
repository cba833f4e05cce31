import { requirePermission, type Actor } from "../../platform/actor.js";
import { message, Refusal } from "../../platform/errors.js";
import { inLanes } from "../../platform/lanes.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { findContents, type Contents } from "../formats/detect.js";
import { addOldLists } from "../old-lists.js";
import { openBundle, type BundleFile } from "../reading/bundle.js";
import { percentDecoded } from "../reading/values.js";
import { importBookmarks } from "./bookmarks.js";
import { Files } from "./files.js";
import { importEntries } from "./import-entries.js";
import { FETCH_LANES, foreignRelinker } from "./links.js";
import { importAroundEntries } from "./own-export.js";
import { makePlan, type Plan } from "./plan.js";
import { Reporter, type Report } from "./report.js";
import { change, importOptions, type Progress, type Run } from "./run.js";

export interface ImportSource {
  /** A file, an archive or a folder on this machine. */
  path: string;
  /** What its owner calls it, if that is not its name on disk. */
  name?: string;
}

export interface Watcher {
  onProgress?(progress: Progress): void;
  /** Stops the import between two entries. What is stored stays. */
  signal?: AbortSignal;
  /** For each of the report's lists. */
  mostLines?: number;
}

/**
 * Imports whatever the file holds, with `input` as its `ImportOptions`. It tells nobody of the new entries, and
 * doing it again adds only what is missing. It refuses a file of which nothing can be read.
 */
export async function importFile(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  { path, name }: ImportSource,
  input: unknown = {},
  watcher: Watcher = {},
): Promise<Report> {
  requirePermission(actor, weblog, "import");
  const options = validate(importOptions, input);
  const { signal, mostLines = Infinity } = watcher;
  const reporter = new Reporter(parts.catalogue.translator(actor.locale), mostLines);
  const progress = (state: Progress): void => {
    signal?.throwIfAborted();
    watcher.onProgress?.(state);
  };
  const run = { parts, actor, weblog, options, reporter, progress, signal };
  const encoding = options.encoding || undefined;
  const bundle = await openBundle(path, name, encoding);
  try {
    const contents = await findContents(bundle, { owner: weblog, zone: weblog.timeZone, encoding });
    await reportDamage(run, bundle.files);
    await importContents(run, contents);
  } finally {
    bundle.close();
  }
  return reporter.report;
}

/** Names every damaged file, whether or not the import comes to need it. */
async function reportDamage(run: Run, files: BundleFile[]): Promise<void> {
  for (const [done, file] of files.entries()) {
    run.progress({ step: "reading", done, total: files.length });
    await file.check().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      run.reporter.add("problems", file.path, error);
    });
  }
}

async function importContents(run: Run, { readers, blogrolls, media, own }: Contents): Promise<void> {
  const { report } = run.reporter;
  report.formats = [
    ...new Set([...readers.map(({ format }) => format), ...blogrolls.map(() => "opml" as const)]),
  ];
  const plan = await makePlan(run, readers);
  const files = await Files.of(run, media);
  await change(run, (tx) => addOldLists(tx, run.weblog, own?.manifest.oldLists ?? [...plan.lists.values()]));
  if (own) {
    const move = await importAroundEntries(run, own, files);
    const follow = (text: string): Promise<string> => Promise.resolve(move(text));
    return importEntries(run, plan, { text: follow, address: follow });
  }
  for (const file of blogrolls) {
    const work = (): Promise<void> => importBookmarks(run, file);
    await (readers.length + blogrolls.length === 1 ? work() : run.reporter.orSkip(file.path, work));
  }
  await importAttachments(run, plan, files);
  const forPresent = files.hasSource ? foreignRelinker(run, plan, files, { onlyFiles: true }) : undefined;
  await importEntries(run, plan, foreignRelinker(run, plan, files), forPresent);
}

/** The whole media library, whether or not an entry shows a file. */
async function importAttachments(run: Run, { attachments }: Plan, files: Files): Promise<void> {
  let done = 0;
  await inLanes(attachments, FETCH_LANES, async (address) => {
    run.progress({ step: "files", done: done++, total: attachments.size });
    const url = new URL(address);
    const file = files.inArchive(percentDecoded(url.pathname));
    if (file) await files.copy(file);
    else if (run.options.fetchPictures) await files.fetch(url);
    else run.reporter.add("skipped", address, message("import.skip.notFetched"));
  });
}
