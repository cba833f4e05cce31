import { serveWork } from "../platform/workers/serve-work.js";
import { passagesOf } from "./passages.js";

serveWork(passagesOf);
