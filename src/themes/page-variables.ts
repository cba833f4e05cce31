import { listCategories } from "../entries/categories/category.js";
import { hasRole } from "../platform/actor.js";
import { escapeHtml } from "../platform/html/escape.js";
import { excerpt, plainText } from "../platform/html/plain-text.js";
import { isRightToLeft } from "../platform/i18n/choices.js";
import { siteName, siteShortName } from "../platform/settings/core-settings.js";
import { feedFormatNames, feedFormats } from "../platform/syndication/feed-response.js";
import { Callable, Safe, type Dict } from "../templating/values.js";
import { calendarData } from "./calendar.js";
import { categoryData, daysData, entryData } from "./entry-data.js";
import { headTags, type TemplatePage } from "./template-page.js";

/** What every template sees of the site, the weblog, the page and its reader. */
export function pageVariables(page: TemplatePage): Dict {
  const { parts, weblog, view } = page;
  const { urls, settings } = parts;
  const entries = view.entries.map((entry) => entryData(page, entry));
  const categories = (): Dict[] =>
    page.need("categories", () => listCategories(parts, weblog), []).map((each) => categoryData(page, each));
  let knownCategories: Dict[] | undefined;
  return {
    site: {
      name: settings.get(siteName),
      shortName: settings.get(siteShortName),
      url: urls.path("/"),
      origin: urls.origin,
      iconUrl: urls.asset("icon.svg"),
      macroStylesUrl: urls.asset("weblog/macros.css"),
    },
    website: websiteData(page),
    view: viewData(page),
    viewer: viewerData(page),
    entries,
    entry: view.kind === "entry" ? entries[0] : undefined,
    days: daysData(page, entries),
    feeds: feedFormatNames.map((format) => ({
      format,
      name: feedFormats[format].name,
      type: feedFormats[format].type,
      url: urls.feed(format, weblog),
      categoryUrl: view.category && urls.feed(format, weblog, { catname: view.category.path }),
    })),
    getCategories: new Callable(() => (knownCategories ??= categories())),
    getCalendar: new Callable(() => calendarData(page)),
    getHeadTags: new Callable(
      () =>
        new Safe(
          headTags
            .listeners(parts)
            .map((tags) => tags(parts, page) as string)
            .join(""),
        ),
    ),
  };
}

function websiteData({ parts, weblog }: TemplatePage): Dict {
  const { id, handle, name, locale, timeZone, active } = weblog;
  return {
    ...{ id, handle, name, locale, timeZone, active },
    title: new Safe(weblog.titleHtml),
    description: weblog.descriptionHtml && new Safe(weblog.descriptionHtml),
    // As character references, which browsers read and most address harvesters do not.
    emailAddress:
      weblog.email &&
      new Safe(escapeHtml(weblog.email).replace(/[@.]/g, (mark) => `&#${mark.charCodeAt(0)};`)),
    url: parts.urls.weblog(weblog),
    direction: isRightToLeft(locale) ? "rtl" : "ltr",
    editorTheme: weblog.theme,
    entryDisplayCount: weblog.entriesPerPage,
  };
}

function viewData(page: TemplatePage): Dict {
  const { parts, weblog, view } = page;
  const entry = view.kind === "entry" ? view.entries[0] : undefined;
  const canonicalUrl = parts.urls.absolute(view.url);
  const picture = entry && /<img [^>]*?src="([^"]{1,2000})"/.exec(entry.summaryHtml + entry.textHtml)?.[1];
  return {
    kind: view.kind,
    title: view.title,
    url: view.url,
    canonicalUrl,
    description: excerpt(entry ? entry.summaryHtml || entry.textHtml : weblog.descriptionHtml, 200),
    imageUrl: picture && URL.parse(plainText(picture), canonicalUrl)?.href,
    category: view.category && categoryData(page, view.category),
    older: view.older && { ...view.older },
    newer: view.newer && { ...view.newer },
  };
}

function viewerData({ parts: { urls }, weblog, viewer }: TemplatePage): Dict {
  const link = (role: "limited" | "author" | "admin", page: string): string | false =>
    hasRole(viewer, weblog, role) && urls.editor(weblog, page);
  return {
    loggedIn: viewer !== undefined,
    loginUrl: urls.path("/login"),
    logoutUrl: urls.path("/logout"),
    mainMenuUrl: urls.path("/editor"),
    newEntryUrl: link("limited", "entries/new"),
    editEntriesUrl: link("limited", "entries"),
    categoriesUrl: link("author", "categories"),
    settingsUrl: link("admin", "settings"),
  };
}
