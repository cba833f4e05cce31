import { serveWork } from "../platform/workers/serve-work.js";
import { passagesOf } from "./passages.js";

serveWork(({ html, heading }: { html: string; heading: string }) => passagesOf(html, heading));
