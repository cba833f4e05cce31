import { statSync } from "node:fs";
import { join } from "node:path";
import { dayStamp, formatDate, isDateStyle } from "../../platform/i18n/dates.js";
import type { Parts } from "../../platform/parts.js";
import { feedFormatNames } from "../../platform/syndication/feed-response.js";
import { fileVersion } from "../../platform/urls.js";
import { formatByPattern } from "../../templating/date-pattern.js";
import { TemplateError } from "../../templating/template-error.js";
import { NO_KEYWORDS, Safe, toText, type Value } from "../../templating/values.js";
import { findTheme } from "../installed-themes.js";
import { allShared, helper, type Variables } from "./variables.js";

export function asDate(value: Value): Date {
  if (value instanceof Date) return value;
  throw new TemplateError("A date is needed here, such as entry.pubTime.");
}

const MESSAGES = "weblog.";

// A page shows dozens of messages, and a key that is joined anew must be hashed anew.
const messageKeys = new Map<string, string>();

function messageKey({ catalogue }: Parts, name: string): string {
  let key = messageKeys.get(name);
  if (key === undefined) {
    key = MESSAGES + name;
    if (!catalogue.has(key)) throw new TemplateError(`There is no message "${name.slice(0, 93)}".`);
    messageKeys.set(name, key);
  }
  return key;
}

const themeFileUrls = new WeakMap<Parts["urls"], Map<string, string>>();

/** The address of a theme's file, with a version if there is such a file. */
function themeFileUrl(parts: Parts, name: string, file: string): string {
  const known = themeFileUrls.get(parts.urls) ?? new Map<string, string>();
  themeFileUrls.set(parts.urls, known);
  const key = `${name}/${file}`;
  let url = known.get(key);
  if (url === undefined) {
    const theme = /^(images|scripts|styles)(\/\w[\w.-]{0,100}){1,4}$/.test(file)
      ? findTheme(parts, name)
      : undefined;
    const path = theme && join(theme.folder, file);
    if (!path || !statSync(path, { throwIfNoEntry: false })?.isFile())
      return parts.urls.themeFile(name, file);
    known.set(key, (url = parts.urls.themeFile(name, file, fileVersion(path))));
  }
  return url;
}

/** The functions that macros are built from. */
export const helpers: Variables = allShared({
  t: helper(({ parts, t }, [name], budget, keywords) => {
    const key = messageKey(parts, toText(name, budget));
    budget.spend(100);
    const values: Record<string, string | number> = {};
    for (const each of keywords === NO_KEYWORDS ? [] : Object.keys(keywords)) {
      const value = keywords[each];
      values[each] = typeof value === "number" ? value : toText(value, budget);
    }
    try {
      return t(key, values);
    } catch {
      throw new TemplateError(`The message "${key.slice(MESSAGES.length)}" needs more values.`);
    }
  }),
  formatDate: helper(({ weblog }, [style, date], budget) => {
    const name = toText(style, budget);
    if (!isDateStyle(name)) return formatByPattern(name, asDate(date), weblog, budget);
    budget.spend(100);
    return formatDate(asDate(date), name, weblog);
  }),
  isCurrent: helper(({ view, keptParts }, [url], budget) => {
    const address = toText(url, budget);
    keptParts?.noteLink(address);
    return address === view.url;
  }),

  dayUrl: helper(({ parts, weblog }, [date], budget) => {
    budget.spend(100);
    return parts.urls.weblogPage(weblog, dayStamp(asDate(date), weblog.timeZone));
  }),
  uploadUrl: helper(({ parts, weblog }, [name], budget) => {
    budget.spend(30);
    return parts.urls.upload(weblog, toText(name, budget).slice(0, 500).toWellFormed());
  }),
  pageUrl: helper(({ parts, weblog, pages }, [name], budget) => {
    const wanted = toText(name, budget);
    budget.spend(30 + pages.length);
    const link = pages.find((each) => each.name === wanted)?.link;
    if (!link) throw new TemplateError(`There is no template "${wanted.slice(0, 100)}" with a link.`);
    return parts.urls.weblogPage(weblog, link);
  }),
  categoryFeedUrl: helper(({ parts, weblog }, [format, path], budget) => {
    const name = feedFormatNames.find((each) => each === format) ?? "rss";
    const catname = toText(path, budget).slice(0, 700).toWellFormed();
    budget.spend(40 + catname.length);
    return parts.urls.feed(name, weblog, { catname });
  }),
  themeFile: helper(({ parts }, [theme, file], budget) => {
    budget.spend(2000);
    return new Safe(
      themeFileUrl(parts, toText(theme, budget).toWellFormed(), toText(file, budget).toWellFormed()),
    );
  }),
});
