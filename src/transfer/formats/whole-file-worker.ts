import { serveWork } from "../../platform/workers/serve-work.js";
import { readFeedFile } from "./feed.js";
import { readGhost } from "./ghost.js";
import type { WholeFile, WholeFileJob } from "./whole-file.js";

serveWork<WholeFileJob, WholeFile>(({ format, bytes, ...options }) => {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return format === "ghost" ? readGhost(buffer) : readFeedFile(buffer, options);
});
