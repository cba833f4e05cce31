import { sanitize } from "../platform/html/sanitize.js";
import { withParagraphs } from "./paragraphs.js";

export const formats = ["rich", "markdown", "html"] as const;
export type Format = (typeof formats)[number];

/** An entry's words as typed, and how they are to be read. */
export interface Source {
  format: Format;
  plugins: string[];
  summary: string;
  text: string;
}

export interface Formatted {
  summaryHtml: string;
  textHtml: string;
}

export function toHtml({ summary, text }: Source): Formatted {
  const convert = (typed: string): string => sanitize(withParagraphs(typed), "entry");
  return { summaryHtml: convert(summary), textHtml: convert(text) };
}
