import type { PublicEntry, Reading } from "../../entries/public-entries.js";
import type { Category } from "../../entries/categories/category.js";
import type { Digest } from "../../formatting/digest.js";
import { Freshness, weblogScope } from "../../platform/cache/freshness.js";
import { Hook } from "../../platform/hooks.js";
import type { Viewer } from "../../platform/http/public-routes.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import { inLanes } from "../../platform/lanes.js";
import type { Parts } from "../../platform/parts.js";
import { Budget } from "../../templating/budget.js";
import type { Dict, PlainDict, Value } from "../../templating/values.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { TemplateError } from "../../templating/template-error.js";
import type { KeptParts } from "./kept-parts.js";
import type { PageTemplate } from "./template-set.js";

export interface Link {
  url: string;
  title: string;
  /** Of an entry's title. */
  direction?: string;
}

/** What a page of a weblog is about. */
export interface WeblogView {
  kind: "home" | "category" | "day" | "month" | "tag" | "author" | "entry" | "page" | "search" | "notFound";
  /** Plain text; empty on the home page. */
  title: string;
  /** Its canonical path. */
  url: string;
  /** On an entry's page, that one entry. */
  entries: PublicEntry[];
  category?: Category | undefined;
  /** The month that the calendar shows, as `YYYYMM`, if not the present one. */
  month?: string;
  older?: Link | undefined;
  newer?: Link | undefined;
  /** The template to render, if not `Weblog`. */
  template?: string;
  /** The same list with another number of entries to a page. */
  withLimit?(limit: number): Promise<WeblogView | undefined>;
  /** Further variables for the templates, such as a refused comment. */
  variables?: PlainDict;
}

export interface Viewing extends Reading {
  viewer: Viewer | undefined;
  query: Record<string, string | undefined>;
}

const MOST_LOADS = 40;
const LOADS_AT_ONCE = 4;
const STEPS_A_LOAD = 10_000;

/** One page while it is rendered: what the helpers of all features get to see. */
export class TemplatePage implements Viewing {
  readonly parts: Parts;
  /** The page's, or while a part is rendered, that part's. */
  freshness: Freshness;
  readonly viewer: Viewer | undefined;
  readonly query: Viewing["query"];
  /** In the weblog's language. */
  readonly t: Translate;
  /** One for all passes of the rendering. */
  readonly budget = new Budget();
  /** Each entry as templates see it. It lasts for all passes, so that what is dear is paid for once. */
  readonly entryData = new Map<PublicEntry, Dict>();
  /** For those that have none stored. */
  readonly digests = new Map<PublicEntry, Digest>();
  /** The ids of those that are as every list shows them. */
  readonly listedEntries = new Map<Value, number>();
  /** Set for each pass, if the page is one that readers share. */
  keptParts: KeptParts | undefined;
  /** The template that makes this page. */
  template: PageTemplate | undefined;
  private readonly loaded = new Map<string, { value: unknown; freshness: Freshness }>();
  private readonly wanted = new Map<string, (freshness: Freshness) => Promise<unknown>>();

  constructor(
    viewing: Viewing,
    readonly weblog: Weblog,
    public view: WeblogView,
    /** The templates of the theme in use. */
    readonly pages: PageTemplate[] = [],
  ) {
    ({ parts: this.parts, freshness: this.freshness, viewer: this.viewer, query: this.query } = viewing);
    this.t = this.parts.catalogue.translator(weblog.locale);
  }

  /**
   * Data that only some templates ask for. Rendering is synchronous, so what is not yet in memory is given as
   * `meanwhile`, loaded afterwards, and the page rendered again. It is kept until the weblog changes, or
   * what `load` says that it read; `key` must name all else that `load` depends on.
   */
  need<T>(key: string, load: (reading: Reading) => Promise<T>, meanwhile: T): T {
    const loaded = this.loaded.get(key);
    if (loaded) return (this.freshness.include(loaded.freshness), loaded.value as T);
    if (this.wanted.has(key)) return meanwhile;
    if (this.loaded.size + this.wanted.size >= MOST_LOADS) {
      throw new TemplateError(`The template asks for more than ${MOST_LOADS} different lists.`);
    }
    const { parts, weblog } = this;
    const cacheKey = `page data ${weblog.id} ${key}`;
    const freshness = new Freshness();
    const value = parts.cache.recall(cacheKey, freshness);
    if (value !== undefined)
      return (this.loaded.set(key, { value, freshness }), this.need(key, load, meanwhile));
    this.budget.spend(STEPS_A_LOAD);
    this.wanted.set(key, (freshness) =>
      parts.cache.remember(cacheKey, freshness, (own) => {
        own.dependsOn(weblogScope(weblog));
        return load({ parts, freshness: own });
      }),
    );
    return meanwhile;
  }

  /** Whether this pass has asked for something in vain. */
  get isWaiting(): boolean {
    return this.wanted.size > 0;
  }

  /** Loads what the last rendering asked for in vain. False if there was nothing. */
  async loadWanted(): Promise<boolean> {
    if (this.wanted.size === 0) return false;
    const wanted = [...this.wanted];
    this.wanted.clear();
    // A few at a time, so that one page cannot take all of the database's connections.
    await inLanes(wanted, LOADS_AT_ONCE, async ([key, load]) => {
      const freshness = new Freshness();
      this.loaded.set(key, { value: await load(freshness), freshness });
    });
    return true;
  }
}

/** Runs before the first pass, so that a `need` that is all but certain does not cost a second. Synchronous. */
export const pageBegins = new Hook<TemplatePage>();

/** Fields that a feature adds to the variable `website`. Listeners must be synchronous and cheap. */
export const websiteFields = new Hook<Weblog, Dict>();

/** HTML that a feature adds to `showHead()`. Listeners must be synchronous. */
export const headTags = new Hook<TemplatePage, string>();
