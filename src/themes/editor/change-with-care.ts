import { rehearse } from "../../platform/database/rehearse.js";
import { message } from "../../platform/errors.js";
import { warnFirst } from "../../platform/forms/cautions.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import type { Parts } from "../../platform/parts.js";
import type { WeblogVisit } from "../../weblogs/member-gate.js";
import { readDesign } from "../checking/design.js";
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

/** Changes which templates readers get, but asks first if that would break the weblog. */
export async function changeWithCare<T>(visit: WeblogVisit, change: Change<T>): Promise<Changed<T>> {
  const { parts, weblog, t } = visit;
  const before = await readDesign(parts, weblog);
  const after = await rehearse(parts, async (tx) => (await change(tx), readDesign(tx, weblog, before)));
  const { cautions, remarks, losesEntries, failure } = await reviewChange(parts, t, before, after);
  warnFirst(visit, cautions);

  const result = await change(parts);
  const warnings = [...(losesEntries ? [warning(message("templates.harm.done"))] : []), ...remarks];
  if (!failure) return { result, warnings, failure };
  const { isRelated, ...recorded } = failure;
  await recordFailure(parts, weblog, recorded);
  return { result, warnings, failure: isRelated ? recorded : undefined };
}
