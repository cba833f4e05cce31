import { hasRole } from "../platform/actor.js";
import { escapeHtml } from "../platform/html/escape.js";
import { tabsFor } from "../platform/http/menus.js";
import { isRightToLeft } from "../platform/i18n/choices.js";
import { siteName, shortName } from "../platform/settings/core-settings.js";
import { feedFormatNames, feedFormats } from "../platform/syndication/feed-response.js";
import { MB } from "../platform/validation.js";
import { Callable, Safe, type Dict } from "../templating/values.js";
import { categoryData, daysData, entryData } from "./entry-data.js";
import { excerptOf } from "./entry-digest.js";
import { withLazy } from "./lazy.js";
import { headTags, websiteFields, type TemplatePage } from "./template-page.js";
import { homeTemplate, type PageTemplate } from "./template-set.js";

/** What a list's entries may fill between them, well within a page's limit. */
const ROOM_FOR_ENTRIES = 12 * MB;

/** What every template sees of the site, the weblog, the page and its reader. */
export function pageVariables(page: TemplatePage, current?: PageTemplate): Dict {
  const { parts, weblog, view } = page;
  const { urls, settings } = parts;
  const entries = (): Dict[] => view.entries.map((entry) => entryData(page, entry));
  let tags: Safe | undefined;
  const getHeadTags = new Callable(
    () =>
      (tags ??= new Safe(
        headTags
          .listeners(parts)
          .map((each) => each(parts, page) as string)
          .join(""),
      )),
  );
  return withLazy(
    { getHeadTags },
    {
      site: () => ({
        name: settings.get(siteName),
        shortName: shortName(parts, page.t),
        url: urls.path("/"),
        origin: urls.origin,
        iconUrl: urls.asset("icon.svg"),
        macroStylesUrl: urls.asset("weblog/macros.css"),
      }),
      website: () => websiteData(page),
      view: () => viewData(page),
      viewer: () => viewerData(page),
      page: () =>
        current && {
          id: current.id,
          name: current.name,
          description: current.description,
          link: current.link,
          lastModified: current.updatedAt,
        },
      entries,
      entry: () => (view.kind === "entry" ? entries()[0] : undefined),
      days: () => daysData(page, entries()),
      feeds: () =>
        feedFormatNames.map((format) => ({
          format,
          name: feedFormats[format].name,
          type: feedFormats[format].type,
          url: urls.feed(format, weblog),
          categoryUrl: view.category && urls.feed(format, weblog, { catname: view.category.path }),
        })),
    },
  );
}

/** As character references, which browsers read and most address harvesters do not. */
export const contactAddress = ({ weblog }: TemplatePage): Safe | "" =>
  weblog.email && new Safe(escapeHtml(weblog.email).replace(/[@.]/g, (mark) => `&#${mark.charCodeAt(0)};`));

/** Whoever made the weblog. The address is the weblog's public one, never the account's. */
export function creatorData(page: TemplatePage): Dict {
  const { parts, weblog } = page;
  const load = async (): Promise<Dict> =>
    (await parts
      .db("users")
      .where({ id: weblog.creatorId })
      .first<Dict | undefined>("username", "fullName")) ?? {};
  const { username, fullName } = page.need("creator", load, {});
  return { userName: username, fullName, emailAddress: contactAddress(page) };
}

function websiteData(page: TemplatePage): Dict {
  const { parts, weblog } = page;
  const { id, handle, name, locale, timeZone, active } = weblog;
  const data = {
    ...{ id, handle, name, locale, timeZone, active },
    title: new Safe(weblog.titleHtml),
    description: weblog.descriptionHtml && new Safe(weblog.descriptionHtml),
    url: parts.urls.weblog(weblog),
    editorTheme: weblog.theme,
    entryDisplayCount: weblog.entriesPerPage,
    homePage: homeTemplate(page.pages),
  };
  for (const fields of websiteFields.listeners(parts)) Object.assign(data, fields(parts, weblog));
  return withLazy(data, {
    direction: () => (isRightToLeft(locale) ? "rtl" : "ltr"),
    emailAddress: () => contactAddress(page),
    creator: () => creatorData(page),
  });
}

function viewData(page: TemplatePage): Dict {
  const { parts, weblog, view, budget } = page;
  const entry = view.kind === "entry" ? view.entries[0] : undefined;
  const data = {
    kind: view.kind,
    title: view.title,
    url: view.url,
    canonicalUrl: parts.urls.absolute(view.url),
    category: view.category && categoryData(page, view.category),
    older: view.older && { ...view.older },
    newer: view.newer && { ...view.newer },
    roomForEntry: Math.floor(ROOM_FOR_ENTRIES / Math.max(1, view.entries.length)),
  };
  return withLazy(data, {
    description: () =>
      excerptOf(entry ? entry.summaryHtml || entry.textHtml : weblog.descriptionHtml, 200, budget),
    imageUrl() {
      const picture = entry && entryData(page, entry).imageUrl;
      return typeof picture === "string" ? URL.parse(picture, data.canonicalUrl)?.href : undefined;
    },
  });
}

function viewerData({ parts, weblog, viewer, t }: TemplatePage): Dict {
  const { urls } = parts;
  const areas = viewer && hasRole(viewer, weblog, "limited") ? (["create", "preferences"] as const) : [];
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
    editorPages: areas
      .flatMap((area) => (viewer ? tabsFor(parts, viewer, weblog, [area]) : []))
      .map(({ label, path }) => ({ title: t(label), url: urls.path(path) })),
  };
}
