import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import type { TemplateError } from "../../templating/template-error.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { MAIN_TEMPLATE } from "./template.js";

export interface Failure {
  template: string;
  line: number | null;
  message: string;
  /** The page on which it happened. */
  url: string;
  failedAt: Date;
}

export const failureOf = (parts: Parts, error: TemplateError, url: string): Failure => ({
  template: error.template ?? MAIN_TEMPLATE,
  line: error.line ?? null,
  message: storable(error.message.slice(0, 500)),
  url,
  failedAt: parts.clock.now(),
});

export async function recordFailure(parts: Parts, weblog: Weblog, failure: Failure): Promise<void> {
  await parts
    .db("templateFailures")
    .insert({ ...failure, weblogId: weblog.id })
    .onConflict("weblogId")
    .merge();
}

/** The last failure since the weblog's templates changed. */
export const lastFailure = (parts: Parts, weblog: Weblog): Promise<Failure | undefined> =>
  parts.db("templateFailures").where({ weblogId: weblog.id }).first<Failure | undefined>();

export const describeFailure = (t: Translate, { template, line, message }: Failure): string =>
  t("templates.problemAt", { name: template, line: line ?? 0, problem: message });
