import { inTransaction } from "../../platform/database/transaction.js";
import { message } from "../../platform/errors.js";
import { warnFirst } from "../../platform/forms/cautions.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import type { Parts } from "../../platform/parts.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { readDesign, type Design } from "../checking/design.js";
import { reviewChange } from "../checking/review-change.js";
import { recordFailure, type Failure } from "../custom/failures.js";

type Change<T> = (parts: Parts) => Promise<T>;

export interface Changed<T> {
  result: T;
  /** To be shown after the word that it is done. */
  warnings: Notice[];
  /** How the changed templates fail, if they do. */
  failure: Failure | undefined;
}

class Rehearsed extends Error {
  constructor(readonly design: Design) {
    super();
  }
}

/** What a change would leave. It is made and rolled back, so that the operation itself says what it does. */
const rehearse = (parts: Parts, before: Design, change: Change<unknown>): Promise<Design> =>
  inTransaction(parts, async (tx) => {
    await change(tx);
    throw new Rehearsed(await readDesign(tx, before.weblog, before));
  }).catch((error: unknown) => {
    if (error instanceof Rehearsed) return error.design;
    throw error;
  });

/** Changes which templates readers get, but asks first if that would break the weblog. */
export async function changeWithCare<T>(visit: WeblogVisit, change: Change<T>): Promise<Changed<T>> {
  const { parts, weblog, t } = visit;
  const before = await readDesign(parts, weblog);
  const after = await rehearse(parts, before, change);
  const { cautions, remarks, losesEntries, failure } = await reviewChange(parts, t, before, after);
  warnFirst(visit, cautions);

  const result = await change(parts);
  const warnings = [...(losesEntries ? [warning(message("templates.harm.done"))] : []), ...remarks];
  if (!failure) return { result, warnings, failure };
  const { isRelated, ...recorded } = failure;
  await recordFailure(parts, weblog, recorded);
  return { result, warnings, failure: isRelated ? recorded : undefined };
}
