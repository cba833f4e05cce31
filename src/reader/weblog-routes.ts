import { DateTime } from "luxon";
import { findUserByName } from "../accounts/user.js";
import { entryAtAnchor } from "../entries/anchors.js";
import { movedCategoryPath } from "../entries/categories/former-paths.js";
import { goneAtAnchor } from "../entries/gone.js";
import { wantedTag } from "../entries/tags.js";
import { movedTo } from "../platform/http/public-routes.js";
import { formatDate } from "../platform/i18n/dates.js";
import type { Query } from "../platform/urls.js";
import { entryView } from "../themes/rendering/entry-view.js";
import { weblogPage } from "../themes/rendering/weblog-page.js";
import { entryList, LIST_QUERY } from "./entry-list.js";
import { gonePage } from "./gone-page.js";

const home = weblogPage("", LIST_QUERY, (visit, weblog) =>
  entryList(visit, weblog, {
    kind: "home",
    title: "",
    link: (query) => visit.parts.urls.weblog(weblog, query),
  }),
);

const permalink = weblogPage("/entry/:anchor", [], async (visit, weblog) => {
  const view = await entryView(visit, weblog, visit.param("anchor"));
  if (view) return view;
  const renamed = await entryAtAnchor(visit, weblog, visit.param("anchor"));
  if (renamed) return movedTo(visit.parts.urls.entry(weblog, renamed.anchor));
  return (await goneAtAnchor(visit.parts, weblog, visit.param("anchor"))) && gonePage(visit, weblog);
});

const standalonePage = weblogPage("/:anchor", [], async (visit, weblog) => {
  const entry = await entryAtAnchor(visit, weblog, visit.param("anchor"));
  const gone = entry ? undefined : await goneAtAnchor(visit.parts, weblog, visit.param("anchor"));
  if (gone?.kind === "page") return gonePage(visit, weblog);
  // Not for good, since a template may take this address later.
  return entry?.kind === "page" ? movedTo(visit.parts.urls.entry(weblog, entry.anchor), 302) : undefined;
});

const archive = weblogPage("/:date", LIST_QUERY, (visit, weblog) => {
  const date = visit.param("date");
  if (!/^[1-9]\d{5}(\d\d)?$/.test(date)) return undefined;
  const kind = date.length === 8 ? "day" : "month";
  const start = DateTime.fromFormat(date.padEnd(8, "01"), "yyyyMMdd", { zone: weblog.timeZone });
  if (!start.isValid || start.year > 9998) return undefined;
  return entryList(visit, weblog, {
    kind,
    title: formatDate(start.toJSDate(), kind === "day" ? "longDate" : "month", weblog),
    month: date.slice(0, 6),
    filter: {
      from: start.toJSDate(),
      until: start
        .plus({ [kind]: 1 })
        .startOf("day")
        .toJSDate(),
    },
    link: (query) => visit.parts.urls.weblogPage(weblog, date, query),
  });
});

const tagPage = weblogPage("/tags/:tag", LIST_QUERY, async (visit, weblog) => {
  const tag = wantedTag(visit.param("tag"), weblog.locale);
  if (!tag) return undefined;
  const link = (query: Query): string => visit.parts.urls.tag(weblog, tag.name, query);
  const view = await entryList(visit, weblog, { kind: "tag", title: tag.name, filter: { tag }, link });
  return view?.entries.length ? { ...view, variables: { tag: tag.name } } : undefined;
});

const authorPage = weblogPage("/authors/:username", LIST_QUERY, async (visit, weblog) => {
  const author = await findUserByName(visit.parts, visit.param("username"));
  if (!author) return undefined;
  const view = await entryList(visit, weblog, {
    kind: "author",
    title: author.fullName,
    filter: { authorId: author.id },
    link: (query) => visit.parts.urls.author(weblog, author.username, query),
  });
  return view?.entries.length ? view : undefined;
});

export const weblogRoutes = [permalink, home, archive, tagPage, authorPage, standalonePage];

/** Comes after every other route under `/page`. Any of them may have been asked for a category that has moved. */
export const missingPage = weblogPage("{/*rest}", [], async (visit, weblog) => {
  const { urls, catalogue } = visit.parts;
  const catname = await movedCategoryPath(visit, weblog, visit.query.catname);
  if (catname) {
    // A tag may hold a slash.
    const steps = visit
      .param("rest")
      .replace(/\/$/, "")
      .split(/(?<=^[^/]*)\//)
      .filter(Boolean);
    const rest = steps.map((step) => `/${encodeURIComponent(step)}`).join("");
    return movedTo(urls.inWeblog(weblog, "page", rest, { ...visit.query, catname }));
  }
  const title = catalogue.translator(weblog.locale)("weblog.notFound");
  return { kind: "notFound", title, url: urls.weblog(weblog), entries: [] };
});
