import { message, Refusal, type Message } from "../../platform/errors.js";
import { shorten } from "../../platform/html/plain-text.js";
import { explainRefusal, type Translate } from "../../platform/i18n/catalogue.js";
import { groupBy } from "../../platform/lists.js";
import { storable } from "../../platform/validation.js";
import { detached, type FormatName } from "../incoming.js";

export const counted = [
  "posts",
  "pages",
  "comments",
  "categories",
  "files",
  "bookmarks",
  "templates",
] as const;

export interface ReportLine {
  name: string;
  reason: Message;
}

export interface Replaced {
  /** The key of the message that labels the setting. */
  label: string;
  /** Its value before and after, as far as that says something. */
  values: string[];
}

export interface Report {
  formats: (FormatName | "opml")[];
  /** In a dry run, what would be added. */
  added: Record<(typeof counted)[number], number>;
  /** Among the posts and pages that were added. */
  drafts: number;
  scheduled: number;
  /** Entries, files and bookmarks that the weblog had before. */
  alreadyThere: number;
  /** Files that are damaged, or could not be read to their end. */
  problems: ReportLine[];
  skipped: ReportLine[];
  /** About what came in, but not quite as it was. */
  notes: ReportLine[];
  /** What the weblog had, and our own export replaces. Reports that earlier releases stored lack it. */
  replaced?: Replaced[];
  /** Lines past the most that a list holds. */
  unlisted: number;
}

export type ReportList = "problems" | "skipped" | "notes";

const tidy = (text: string): string => storable(shorten(text, 400)).replace(/\p{Cc}/gu, " ");

export class Reporter {
  readonly report: Report = {
    formats: [],
    added: { posts: 0, pages: 0, comments: 0, categories: 0, files: 0, bookmarks: 0, templates: 0 },
    drafts: 0,
    scheduled: 0,
    alreadyThere: 0,
    problems: [],
    skipped: [],
    notes: [],
    replaced: [],
    unlisted: 0,
  };

  /** A damaged file gives the same reason to each who reads it. */
  private readonly problems = new WeakSet<Message>();

  constructor(
    private readonly t: Translate,
    private readonly mostLines: number,
  ) {}

  add(list: ReportList, name: string, why: Message | Refusal): void {
    const cause = why instanceof Refusal ? why.reason : why;
    if (this.problems.has(cause)) return;
    if (list === "problems") this.problems.add(cause);
    if (this.report[list].length >= this.mostLines) return void this.report.unlisted++;
    const { key, values = {} } = why instanceof Refusal ? reasonOf(this.t, why) : why;
    const tidied = Object.entries(values).map(
      ([each, value]) => [each, typeof value === "string" ? tidy(value) : value] as const,
    );
    const line = {
      name: tidy(name) || this.t("import.unnamed"),
      reason: message(key, Object.fromEntries(tidied)),
    };
    this.report[list].push(detached(line));
  }

  replace(label: string, ...values: string[]): void {
    this.report.replaced?.push({ label, values: values.map(tidy) });
  }

  /** Does `work`. If that is refused, the thing is listed as skipped and the import goes on. */
  async orSkip<T>(name: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.add("skipped", name, error);
      return undefined;
    }
  }
}

export const reasonOf = (t: Translate, refusal: Refusal): Message =>
  Object.keys(refusal.fields).length > 0
    ? message("common.verbatim", { text: explainRefusal(t, refusal) })
    : refusal.reason;

/** The lines of a list under their reasons. */
export function byReason(t: Translate, lines: ReportLine[]): { reason: string; names: string[] }[] {
  const groups = groupBy(lines, ({ reason }) => t(reason.key, reason.values));
  return [...groups].map(([reason, group]) => ({ reason, names: group.map(({ name }) => name) }));
}

/** A line for each thing that the import replaces, such as "Title: Notes → The Garden". */
export const replacedLines = (t: Translate, report: Report | null | undefined): string[] =>
  (report?.replaced ?? []).map(({ label, values }) =>
    values.length > 0
      ? `${t(label)}: ${values.map((each) => each || t("form.noValue")).join(" → ")}`
      : t(label),
  );
