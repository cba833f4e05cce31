import { findDropped } from "./find-dropped.js";
import type { PluginContext } from "./plugins/plugin.js";
import { toHtml, type Formatted, type Source } from "./to-html.js";

export type FormatJob =
  { wanted: "html"; source: Source; context: PluginContext } | { wanted: "dropped"; source: Source };

export type FormatResult = Formatted | string[];

/** The work that may run on either thread. */
export const performFormatJob = (job: FormatJob): Promise<FormatResult> =>
  job.wanted === "html" ? toHtml(job.source, job.context) : findDropped(job.source);
