import type { Budget } from "../../templating/budget.js";
import { Callable, textOrEmpty, toNumber, type Dict, type Value } from "../../templating/values.js";
import { calendarData } from "./calendar.js";
import { categoriesOf, categoryData } from "./entry-data.js";
import { homeTemplate, type PageTemplate } from "./template-set.js";
import { allShared, facets, helper, shared, type Variables } from "./variables.js";
import { archiveMonths, entryLinks, tagCounts } from "./weblog-lists.js";

/** The first `max` of a list, or all. */
function first<T>(list: T[], max: Value, budget: Budget): T[] {
  budget.spend(30 + list.length / 4);
  return max === undefined ? list : list.slice(0, Math.max(0, toNumber(max, budget)));
}

export const categoryPath = (path: Value, budget: Budget): string =>
  textOrEmpty(path, budget).slice(0, 700).toLowerCase();

export const isInNavbar = ({ name, link, contentType }: PageTemplate, home: string): boolean =>
  link !== "" && name !== home && !name.startsWith("_") && contentType === "text/html";

const sameOnAllPages = allShared({
  getEntryLinks: helper((page, [max, category], budget) => {
    const path = categoryPath(category, budget);
    const links = page.need(
      `entry links ${path}`,
      (reading) => entryLinks(reading, page.weblog, "post", path),
      [],
    );
    return first(links, max, budget);
  }),
  getTags: helper((page, [max], budget) => {
    const tags = page.need("tags", (reading) => tagCounts(reading, page.weblog), []);
    const most = first(tags, max, budget);
    budget.spend(most.length * 4);
    return most.toSorted((a, b) => Number(a.place) - Number(b.place));
  }),
  getMonths: helper((page, [max], budget) => {
    const months = page.need("months", (reading) => archiveMonths(reading, page.weblog), []);
    return first(months, max, budget);
  }),
  getPages: helper((page, _, budget) => {
    const standalone = page.need(
      "standalone pages",
      (reading) => entryLinks(reading, page.weblog, "page"),
      [],
    );
    const home = homeTemplate(page.pages);
    const templates = page.pages.filter((each) => isInNavbar(each, home));
    budget.spend(page.pages.length + templates.length * 15 + standalone.length);
    return [
      ...standalone,
      ...templates.map(({ name, link }) => ({
        title: name,
        url: page.parts.urls.weblogPage(page.weblog, link),
      })),
    ];
  }),
});

/** Helpers that give the weblog's lists. */
export const listHelpers: Variables = {
  ...sameOnAllPages,

  getCategories: shared((page) => {
    let known: Dict[] | undefined;
    return new Callable((_, budget) => {
      const categories = categoriesOf(page);
      budget.spend(known ? 10 : categories.length * 30);
      return (known ??= categories.map((each) => categoryData(page, each)));
    });
  }, facets.category),

  getCalendar: shared(
    helper((page, [withEntries], budget) => {
      budget.spend(100);
      return calendarData(page, Boolean(withEntries));
    }),
    facets.month,
    facets.category,
  ),
};
