import { serveWork } from "../../platform/workers/serve-work.js";
import { parseTemplate } from "../../templating/parse.js";
import { TemplateError } from "../../templating/template-error.js";

export type Parsed = { tree: string } | { problem: string; line: number };

serveWork((source: string): Parsed => {
  try {
    return { tree: JSON.stringify(parseTemplate(source)) };
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    return { problem: error.message.slice(0, 300), line: error.line ?? 1 };
  }
});
