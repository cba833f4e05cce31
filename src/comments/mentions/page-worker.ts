import { serveWork } from "../../platform/workers/serve-work.js";
import { findingsIn } from "./findings.js";

serveWork(findingsIn);
