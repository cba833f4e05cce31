import { setImmediate } from "node:timers/promises";
import { categoryScope } from "../../entries/categories/category.js";
import { isRightToLeft } from "../../platform/i18n/letters.js";
import type { Parts } from "../../platform/parts.js";
import { MB } from "../../platform/validation.js";
import type { TemplateError } from "../../templating/template-error.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { viewOfEntry } from "../rendering/entry-view.js";
import { asStranger } from "../rendering/previewing.js";
import { asTemplateError } from "../rendering/render-page.js";
import { renderTemplates } from "../rendering/render-templates.js";
import { TemplatePage, type WeblogView } from "../rendering/template-page.js";
import type { PageTemplate } from "../rendering/template-set.js";
import { setOf, type Design } from "./design.js";
import { ENTRY_MARK, markedEntries, TEXT_MARK, type MarkedEntries } from "./marked-entries.js";
import { readHtml, readText } from "./read-page.js";

/** A whole trial may cost what this many of the dearest pages do. */
const MOST_STEPS = 8 * 2_000_000;

/** Well beyond a trial's entries. Reading all of a page of 20 MB would take several times that in memory. */
const MOST_READ = 4 * MB;

/** How one page came out. */
export interface Result {
  error?: TemplateError;
  isBlank: boolean;
  /** Its own entries, or on an entry's page that entry's text. */
  showsEntries: boolean;
  /** Whole entries that it asked for itself, such as those of one category. */
  otherEntries: number;
  hasOwnTitle: boolean;
  /** It says what language the weblog is in, and which way that runs. */
  hasLanguage: boolean;
}

/** Readers then get the stock theme's page, which has it all. */
const STAND_IN = {
  isBlank: false,
  showsEntries: true,
  otherEntries: 0,
  hasOwnTitle: true,
  hasLanguage: true,
};

/** Renders a weblog's pages in any design, as a stranger would get them. Nothing is recorded. */
export class Trial {
  private steps = 0;

  private constructor(
    private readonly parts: Parts,
    private readonly weblog: Weblog,
    private readonly entries: MarkedEntries,
  ) {}

  static async of(parts: Parts, weblog: Weblog): Promise<Trial> {
    return new Trial(parts, weblog, await markedEntries(asStranger(parts), weblog));
  }

  get isSpent(): boolean {
    return this.steps > MOST_STEPS;
  }

  get entryView(): WeblogView {
    return viewOfEntry(this.parts, this.weblog, this.entries[0]);
  }

  /** One of each kind of page that every weblog has, the home page first. */
  async usualViews(): Promise<WeblogView[]> {
    const { parts, weblog, entries } = this;
    const [newest] = entries;
    const list = { title: newest.categoryName, url: parts.urls.weblog(weblog), entries };
    const category = (await categoryScope(asStranger(parts), weblog, newest.categoryPath))?.category;
    const marks = entries.map(({ title }) => ({ title, snippet: title }));
    const searchResults = { query: list.title, count: entries.length, hasMore: false, marks };
    return [
      { ...list, kind: "home", title: "" },
      this.entryView,
      viewOfEntry(parts, weblog, { ...newest, kind: "page" }),
      { ...list, kind: "category", category },
      { ...list, kind: "month" },
      { ...list, kind: "day" },
      { ...list, kind: "tag", variables: { tag: list.title } },
      { ...list, kind: "author" },
      { ...list, kind: "search", variables: { searchResults } },
      { ...list, kind: "notFound", entries: [] },
    ];
  }

  viewOf({ name, link, contentType }: PageTemplate): WeblogView {
    const entries = contentType === "text/css" ? [] : this.entries;
    return {
      kind: "page",
      title: name,
      template: name,
      url: this.parts.urls.weblogPage(this.weblog, link),
      entries,
    };
  }

  async run(design: Design, view: WeblogView): Promise<Result> {
    // Readers are served between the pages.
    await setImmediate();
    const { weblog } = design;
    const page = new TemplatePage(asStranger(this.parts), weblog, view, design.pages);
    try {
      const { type, body } = await renderTemplates(page, setOf(design));
      this.steps += body.length / 10;
      const { words, isBlank, title, language, direction } = (type.includes("html") ? readHtml : readText)(
        String(body).slice(0, MOST_READ),
      );
      const others = [...page.entryData.keys()].filter((entry) => !view.entries.includes(entry));
      const primary = (tag: string): string | undefined => tag.toLowerCase().split("-")[0];
      return {
        isBlank,
        showsEntries: words.includes(TEXT_MARK) || (view.kind !== "entry" && words.includes(ENTRY_MARK)),
        otherEntries: isBlank ? 0 : new Set(others.map(({ id }) => id)).size,
        hasOwnTitle: title.includes(ENTRY_MARK),
        hasLanguage:
          primary(language) === primary(weblog.locale) &&
          (direction === "auto" || (direction === "rtl") === isRightToLeft(weblog.locale)),
      };
    } catch (error) {
      return { ...STAND_IN, error: asTemplateError(this.parts, error) };
    } finally {
      this.steps += page.budget.spent;
    }
  }
}
