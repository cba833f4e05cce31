import { shorten } from "../../platform/html/plain-text.js";
import { may, type Permission } from "../../platform/actor.js";
import { escapeHtml } from "../../platform/html/escape.js";
import { tabsFor } from "../../platform/http/menus.js";
import { isRightToLeft } from "../../platform/i18n/letters.js";
import { shortName, siteName } from "../../platform/settings/core-settings.js";
import { feedFormatNames, feedFormats } from "../../platform/syndication/feed-response.js";
import { MB } from "../../platform/validation.js";
import {
  Callable,
  Lazy,
  Safe,
  Watched,
  type Dict,
  type PlainDict,
  type Value,
} from "../../templating/values.js";
import { isClosed } from "../../weblogs/readers.js";
import { categoryData, daysData, entryData } from "./entry-data.js";
import { digestFor, excerptOf } from "./entry-digest.js";
import { previewUrl } from "./entry-pictures.js";
import { headTags, websiteFields, type TemplatePage } from "./template-page.js";
import { homeTemplate } from "./template-set.js";
import { facets, shared, type Facet, type Variables } from "./variables.js";

/** What a list's entries may fill between them, well within a page's limit. */
const ROOM_FOR_ENTRIES = 12 * MB;

const entries = (page: TemplatePage): Dict[] => page.view.entries.map((entry) => entryData(page, entry));

/** What every template sees of the site, the weblog, the page and its reader. */
export const pageVariables = {
  getHeadTags(page) {
    const { parts } = page;
    const tags = new Lazy(() => new Safe(headTags.answers(parts, page).join("")));
    return new Callable(() => tags.read());
  },
  site: shared(({ parts, t }) => ({
    name: parts.settings.get(siteName),
    shortName: shortName(parts, t),
    url: parts.urls.path("/"),
    origin: parts.urls.origin,
    iconUrl: parts.urls.asset("icon.svg"),
    macroStylesUrl: parts.urls.asset("weblog/macros.css"),
  })),
  website: shared(websiteData),
  view: shared(viewData),
  viewer: shared(viewerData),
  page: shared(
    ({ template }) =>
      template && {
        id: template.id,
        name: template.name,
        description: template.description,
        link: template.link,
        lastModified: template.updatedAt,
      },
    facets.template,
  ),
  entries,
  entry: shared((page) => (page.view.kind === "entry" ? entries(page)[0] : undefined), facets.listed),
  days: (page) => daysData(page, entries(page)),
  feeds: shared(
    ({ parts: { urls }, weblog, view }) =>
      feedFormatNames.map((format) => ({
        format,
        name: feedFormats[format].name,
        type: feedFormats[format].type,
        url: urls.feed(format, weblog),
        categoryUrl: view.category && urls.feed(format, weblog, { catname: view.category.path }),
      })),
    facets.category,
  ),
} satisfies Variables;

/** As character references, which browsers read and most address harvesters do not. */
export const contactAddress = ({ weblog }: TemplatePage): Safe | "" =>
  weblog.email && new Safe(escapeHtml(weblog.email).replace(/[@.]/g, (mark) => `&#${mark.charCodeAt(0)};`));

/** Whoever made the weblog. The address is the weblog's public one, never the account's. */
export function creatorData(page: TemplatePage): PlainDict {
  const { parts, weblog } = page;
  const load = async (): Promise<PlainDict> =>
    (await parts
      .db("users")
      .where({ id: weblog.creatorId })
      .first<PlainDict | undefined>("username", "fullName")) ?? {};
  const { username, fullName } = page.need("creator", load, {});
  return { userName: username, fullName, emailAddress: contactAddress(page) };
}

function websiteData(page: TemplatePage): Dict {
  const { parts, weblog } = page;
  const data = {
    id: weblog.id,
    handle: weblog.handle,
    name: weblog.name,
    locale: weblog.locale,
    timeZone: weblog.timeZone,
    active: weblog.active,
    visibility: weblog.visibility,
    ownFeedsUrl:
      isClosed(parts, weblog) && parts.urls.path("/editor/reading/feeds", { weblog: weblog.handle }),
    title: new Safe(weblog.titleHtml),
    description: weblog.descriptionHtml && new Safe(weblog.descriptionHtml),
    url: parts.urls.weblog(weblog),
    editorTheme: weblog.theme,
    entryDisplayCount: weblog.entriesPerPage,
    homePage: homeTemplate(page.pages),
    direction: isRightToLeft(weblog.locale) ? "rtl" : "ltr",
    emailAddress: new Lazy(() => contactAddress(page)),
    creator: new Lazy(() => creatorData(page)),
  };
  return Object.assign(data, ...websiteFields.answers(parts, weblog)) as Dict;
}

/** A part that reads a field depends on that field alone. */
function viewData(page: TemplatePage): Dict {
  const { parts, weblog, view, keptParts } = page;
  const entry = view.kind === "entry" ? view.entries[0] : undefined;
  const canonicalUrl = parts.urls.absolute(view.url);
  const spoil = (): void => keptParts?.spoil();
  const own = (make: () => Value): Watched => new Watched(spoil, make);
  const by = (facet: Facet, make: () => Value): Watched =>
    new Watched(() => keptParts?.noteFacet(facet), make);
  return {
    kind: by(facets.kind, () => view.kind),
    title: own(() => view.title),
    url: own(() => view.url),
    canonicalUrl: own(() => canonicalUrl),
    category: by(facets.category, () => view.category && categoryData(page, view.category)),
    older: own(() => view.older && { ...view.older }),
    newer: own(() => view.newer && { ...view.newer }),
    roomForEntry: by(facets.count, () => Math.floor(ROOM_FOR_ENTRIES / Math.max(1, view.entries.length))),
    description: own(() =>
      entry ? shorten(digestFor(page, entry).opening, 200) : excerptOf(page, weblog.descriptionHtml, 200),
    ),
    imageUrl: own(() => entry && previewUrl(page, entry, canonicalUrl)),
  };
}

function viewerData({ parts, weblog, viewer, t }: TemplatePage): Dict {
  const { urls } = parts;
  const areas = viewer && may(viewer, weblog, "write") ? (["create", "preferences"] as const) : [];
  const link = (permission: Permission, page: string): string | false =>
    may(viewer, weblog, permission) && urls.editor(weblog, page);
  return {
    loggedIn: viewer !== undefined,
    loginUrl: urls.path("/login"),
    logoutUrl: urls.path("/logout"),
    mainMenuUrl: urls.path("/editor"),
    newEntryUrl: link("write", "entries/new"),
    editEntriesUrl: link("write", "entries"),
    categoriesUrl: link("organise", "categories"),
    settingsUrl: link("administer", "settings"),
    editorPages: areas
      .flatMap((area) => (viewer ? tabsFor(parts, viewer, weblog, [area]) : []))
      .map(({ label, path }) => ({ title: t(label), url: urls.path(path) })),
  };
}
