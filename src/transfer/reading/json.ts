import { errorText, refuse } from "../../platform/errors.js";
import { lineAt } from "../../platform/xml/repair.js";

export type Loose = Record<string, unknown>;

/** `firstLine` is where the text begins in its file. */
export function parseJson(text: string, firstLine = 1): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/at position (\d+)/.exec(errorText(error))?.[1] ?? NaN);
    const isCut = position >= text.trimEnd().length || /end of JSON/.test(errorText(error));
    const line = firstLine - 1 + lineAt(text, Number.isNaN(position) ? text.length : position);
    if (isCut) throw refuse("invalid", "import.textCutShort", { line });
    const detail = errorText(error).slice(0, 200);
    if (Number.isNaN(position) && firstLine === 1) throw refuse("invalid", "feedReader.badJson", { detail });
    throw refuse("invalid", "import.badLine", { line, detail });
  }
}

// Other programs' data is read for what it has: a value of the wrong type counts as absent.

export const objectIn = (value: unknown): Loose =>
  typeof value === "object" && value !== null ? (value as Loose) : {};

export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const stringIn = (value: unknown): string =>
  typeof value === "string" || typeof value === "number" || typeof value === "boolean" ? String(value) : "";
