import { listPublicEntries } from "../../entries/public-entries.js";
import type { Budget } from "../../templating/budget.js";
import { TemplateError } from "../../templating/template-error.js";
import { Callable, toNumber, toText, type PlainDict, type Value } from "../../templating/values.js";
import { readContentType } from "../custom/content-types.js";
import { daysData, entryData } from "./entry-data.js";
import { categoryPath } from "./list-helpers.js";
import type { TemplatePage, WeblogView } from "./template-page.js";
import { categoryIdsAt } from "./weblog-lists.js";

const MOST_TO_A_PAGE = 100;
const MOST_OF_A_CATEGORY = 30;
const STEPS_A_CATEGORY_ENTRY = 1000;

const amount = (value: Value, most: number, budget: Budget): number =>
  Math.min(most, Math.max(0, Math.floor(toNumber(value, budget)))) || 0;

/** What a template asks of its page as a whole. It is applied between passes. */
export class PageOptions {
  /** The variables and macros that were looked up. */
  readonly names = new Set<string>();
  private wantedType: string;
  private wantedLimit = 0;
  private limit: number;
  private commentsLeftOut = false;
  /** Kept back from a page such as About, until it is seen to list the entries. */
  private paging: Pick<WeblogView, "older" | "newer"> | undefined;

  constructor(
    private readonly page: TemplatePage,
    public contentType: string,
    alwaysLists: boolean,
  ) {
    this.wantedType = contentType;
    this.limit = page.weblog.entriesPerPage;
    const { older, newer, ...view } = page.view;
    if (!alwaysLists && (older || newer)) [this.paging, page.view] = [{ older, newer }, view];
  }

  helpers(): PlainDict {
    const { page } = this;
    return {
      commentsLeftOut: this.commentsLeftOut,
      setContentType: new Callable(([type], budget) => {
        const text = toText(type, budget).slice(0, 100);
        const known = readContentType(text);
        if (!known) throw new TemplateError(`A page cannot have the content type "${text}".`);
        budget.spend(20);
        this.wantedType = known;
        return "";
      }),
      getDays: new Callable(([max], budget) => {
        const limit = amount(max, MOST_TO_A_PAGE, budget);
        this.wantedLimit ||= limit;
        const entries = page.view.entries.slice(0, limit || undefined);
        return daysData(
          page,
          entries.map((entry) => entryData(page, entry)),
        );
      }),
      getCategoryDays: new Callable(([max, category], budget) => {
        const limit = amount(max, MOST_OF_A_CATEGORY, budget);
        const path = categoryPath(category, budget);
        budget.spend(100 + limit * STEPS_A_CATEGORY_ENTRY);
        const { weblog } = page;
        const entries = page.need(
          `entries ${limit} ${path}`,
          async (reading) =>
            listPublicEntries(reading, {
              weblog,
              limit,
              categoryIds: await categoryIdsAt(reading, weblog, path),
            }),
          [],
        );
        budget.spend(
          entries.reduce((sum, each) => sum + each.textHtml.length + each.summaryHtml.length, 0) / 20,
        );
        return daysData(
          page,
          entries.map((entry) => entryData(page, entry)),
        );
      }),
    };
  }

  /** True if that changed anything, so that the page must be rendered again. */
  async apply(): Promise<boolean> {
    const { page } = this;
    const read = (...names: string[]): boolean => names.some((name) => this.names.has(name));
    const before = [page.view, this.contentType, this.commentsLeftOut];
    if (this.paging && read("getDays", "days", "entries"))
      [page.view, this.paging] = [{ ...page.view, ...this.paging }, undefined];
    const isList = !["entry", "search", "notFound"].includes(page.view.kind);
    if (isList && this.wantedLimit && this.wantedLimit !== this.limit) {
      this.limit = this.wantedLimit;
      page.view = { ...page.view, ...(await page.view.withLimit?.(this.limit)) };
    }
    this.contentType = this.wantedType;
    this.commentsLeftOut ||=
      page.view.kind === "entry" && read("commentsLeftOut") && !read("showComments", "showCommentForm");
    return [page.view, this.contentType, this.commentsLeftOut].some((each, index) => each !== before[index]);
  }
}
