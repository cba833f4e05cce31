import { categoryScope } from "../entries/categories/category.js";
import { may } from "../platform/actor.js";
import { publicPage, siteReaders } from "../platform/http/public-routes.js";
import { sitePage } from "../platform/http/site-page.js";
import { Safe } from "../templating/values.js";
import { allShared, type Variables } from "../themes/rendering/variables.js";
import { weblogPage } from "../themes/rendering/weblog-page.js";
import { cachedWeblog } from "../weblogs/readers.js";
import { searchEntries, type Hit } from "./search-entries.js";

export const siteSearch = publicPage({
  path: "/search",
  gate: siteReaders,
  query: ["q", "page"],
  personal: true,
  async respond(visit) {
    const reader = visit.viewer?.person();
    const results = await searchEntries(visit, visit.query, { reader });
    const link = (page: number | undefined): string | undefined =>
      page ? visit.parts.urls.path("/search", { q: results.text, page }) : undefined;
    const withEditUrl = async (hit: Hit): Promise<object> => {
      const weblog = reader && (await cachedWeblog(visit, hit.handle));
      const mayEdit = weblog && may(reader, weblog, "editAll");
      return { ...hit, editUrl: mayEdit && visit.parts.urls.editor(hit, `entries/${hit.id}`) };
    };
    return sitePage(visit, "search/results", {
      path: "/search",
      results: { ...results, hits: await Promise.all(results.hits.map(withEditUrl)) },
      pager: { previous: link(results.previousPage), next: link(results.nextPage) },
    });
  },
});

export const weblogSearch = weblogPage("/search", ["q", "page", "catname"], async (visit, weblog) => {
  const { parts, query } = visit;

  const scope = await categoryScope(visit, weblog, query.catname);
  if (!scope) return undefined;
  const { category, categoryIds } = scope;

  const { text, hits, count, hasMore, previousPage, nextPage } = await searchEntries(visit, query, {
    weblog,
    categoryIds,
  });

  const t = parts.catalogue.translator(weblog.locale);
  const url = (page?: number): string =>
    parts.urls.weblogPage(weblog, "search", { q: text, catname: category?.path, page });
  const marks = hits.map((hit) => ({ title: new Safe(hit.titleHtml), snippet: new Safe(hit.snippetHtml) }));
  return {
    kind: "search",
    title: text ? t("search.titleFor", { text }) : t("search.title"),
    url: url(),
    entries: hits,
    category,
    newer: previousPage ? { url: url(previousPage), title: t("search.previous") } : undefined,
    older: nextPage ? { url: url(nextPage), title: t("search.next") } : undefined,
    variables: { searchResults: { query: text, count, hasMore, marks } },
  };
});

export const searchVariables: Variables = allShared({
  searchUrl: ({ parts, weblog }) => parts.urls.weblogPage(weblog, "search"),
  siteSearchUrl: ({ parts }) => parts.urls.path("/search"),
});
