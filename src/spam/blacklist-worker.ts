import { serveWork } from "../platform/workers/serve-work.js";
import { blacklistOf } from "./blacklist.js";

serveWork(({ list, text }: { list: string; text: string }) => blacklistOf(list).match(text));
