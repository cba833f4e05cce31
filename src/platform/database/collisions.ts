import { errorCode, message, Refusal } from "../errors.js";

const DEADLOCK = "40P01";
const BROKEN_FOREIGN_KEY = "23503";

/** Whether a write ran into another: each waited for the other, or that one deleted what this one refers to. */
export const isCollision = (error: unknown): boolean =>
  errorCode(error) === DEADLOCK || errorCode(error) === BROKEN_FOREIGN_KEY;

/** A collision as a plain refusal, and any other error as it is. */
export const refusingCollision = (error: unknown): unknown =>
  isCollision(error)
    ? Object.assign(new Refusal("conflict", message("load.changedMeanwhile")), { cause: error })
    : error;
