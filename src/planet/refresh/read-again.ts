import type { Queue } from "../../platform/jobs/queue.js";
import { NO_VALIDATORS } from "./record-fetch.js";

/**
 * Has the next refresh read each feed even if it is unchanged. A migration asks for it when the sanitiser has changed,
 * since the Planet keeps only the sanitised form of an item.
 */
export const readAgainQueue: Queue<object> = {
  name: "planet-read-again",
  concurrency: 1,
  perform: async ({ db }) => void (await db("planetSubscriptions").update(NO_VALIDATORS)),
};
