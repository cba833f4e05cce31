import { serveWork } from "../platform/workers/serve-work.js";
import { performFormatJob } from "./format-job.js";

serveWork(performFormatJob);
