import { QUARTER_HOUR } from "./days.js";

/** Views of one page within one quarter of an hour. */
interface PageCount {
  entryId: number | undefined;
  time: number;
  hits: number;
  referrers: Map<string, number>;
}

export interface WeblogCount {
  pages: Map<number, PageCount>;
  referrers: number;
}

const MOST_PAGES = 20_000;
const MOST_REFERRERS = 5000;
const MOST_REFERRERS_OF_A_WEBLOG = 500;

/** Hits since the last batch was written, in bounded memory. Past a bound a hit still counts, with less detail. */
export class Tally {
  private weblogs = new Map<number, WeblogCount>();
  private pages = 0;
  private referrers = 0;

  add(weblogId: number, entryId: number | undefined, referrer: string | undefined, now: number): void {
    let weblog = this.weblogs.get(weblogId);
    if (!weblog) this.weblogs.set(weblogId, (weblog = { pages: new Map(), referrers: 0 }));
    const quarter = Math.floor(now / QUARTER_HOUR);
    const key = (entryId ?? 0) * 1024 + (quarter % 1024);
    let page = weblog.pages.get(key);
    if (!page) {
      if (entryId && this.pages >= MOST_PAGES) return this.add(weblogId, undefined, referrer, now);
      weblog.pages.set(key, (page = { entryId, time: now, hits: 0, referrers: new Map() }));
      this.pages++;
    }
    page.hits++;
    if (!referrer) return;
    const hits = page.referrers.get(referrer) ?? 0;
    if (hits === 0) {
      if (this.referrers >= MOST_REFERRERS || weblog.referrers >= MOST_REFERRERS_OF_A_WEBLOG) return;
      this.referrers++;
      weblog.referrers++;
    }
    page.referrers.set(referrer, hits + 1);
  }

  /** Hands over all that was counted, by weblog id, and starts afresh. */
  take(): Map<number, WeblogCount> {
    const taken = this.weblogs;
    [this.weblogs, this.pages, this.referrers] = [new Map(), 0, 0];
    return taken;
  }
}
