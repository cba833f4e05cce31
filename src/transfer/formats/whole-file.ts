import { MINUTE } from "../../platform/clock.js";
import { Refusal, refuse, type Message } from "../../platform/errors.js";
import { WorkerPool, WorkOverrun } from "../../platform/workers/worker-pool.js";
import {
  listItems,
  type Body,
  type IncomingComment,
  type IncomingEntry,
  type OldList,
  type Reader,
  type ReadOptions,
} from "../incoming.js";
import { LARGEST_FEED, LARGEST_HELD } from "../limits.js";
import { bytesOf, type BundleFile } from "../reading/bundle.js";

export interface WholeFileJob extends ReadOptions {
  format: "ghost" | "feed";
  bytes: Uint8Array;
}

/** An entry that can pass between threads. */
export type PlainEntry = Omit<IncomingEntry, "body" | "comments"> & {
  body: Body;
  comments?: IncomingComment[];
};

export interface WholeFile {
  entries: PlainEntry[];
  lists: OldList[];
  cutShort?: Message | undefined;
}

const workers = new WorkerPool<WholeFileJob, WholeFile>("transfer/formats/whole-file-worker", {
  threads: 2,
  deadline: 5 * MINUTE,
  heapMb: 2048,
});

/** For the formats that are parsed in one piece, which would hold up readers on the main thread. */
export function wholeFileReader(
  format: WholeFileJob["format"],
  file: BundleFile,
  options: ReadOptions,
): Reader {
  let parsed: Promise<WholeFile> | undefined;
  const parse = async (): Promise<WholeFile> => {
    const bytes = await bytesOf(file, format === "feed" ? LARGEST_FEED : LARGEST_HELD);
    return workers.run(options.owner, { ...options, format, bytes }).catch((error: unknown) => {
      throw error instanceof WorkOverrun ? refuse("tooLarge", "import.tooComplex") : error;
    });
  };
  return {
    format,
    name: file.path,
    async *read() {
      const { entries, lists, cutShort } = await (parsed ??= parse());
      yield* listItems(lists);
      for (const { body, comments = [], ...entry } of entries)
        yield { type: "entry", entry: { ...entry, body: () => body, comments: () => comments } };
      if (cutShort) throw new Refusal("invalid", cutShort);
    },
  };
}
