import { serveWork } from "../platform/workers/serve-work.js";
import { toHtml } from "./to-html.js";

serveWork(toHtml);
