import { statSync } from "node:fs";
import { join } from "node:path";
import { dayStamp, formatDate, isDateStyle } from "../platform/i18n/dates.js";
import type { Parts } from "../platform/parts.js";
import { feedFormatNames } from "../platform/syndication/feed-response.js";
import { fileVersion } from "../platform/urls.js";
import { formatByPattern } from "../templating/date-pattern.js";
import { TemplateError } from "../templating/template-error.js";
import { Callable, Safe, toText, type Dict, type Value } from "../templating/values.js";
import { findTheme } from "./installed-themes.js";
import type { TemplatePage } from "./template-page.js";

export function asDate(value: Value): Date {
  if (value instanceof Date) return value;
  throw new TemplateError("A date is needed here, such as entry.pubTime.");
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

/** The functions that macros are built from. Each pays the budget for its real cost. */
export function helpers({ parts, weblog, pages, t }: TemplatePage): Dict {
  return {
    t: new Callable(([name], budget, keywords) => {
      const key = `weblog.${toText(name, budget)}`;
      if (!parts.catalogue.has(key)) throw new TemplateError(`There is no message "${key.slice(7, 100)}".`);
      budget.spend(100);
      const values = Object.entries(keywords).map(([each, value]) => [
        each,
        typeof value === "number" ? value : toText(value, budget),
      ]);
      try {
        return t(key, Object.fromEntries(values) as Record<string, string>);
      } catch {
        throw new TemplateError(`The message "${key.slice(7)}" needs more values.`);
      }
    }),
    formatDate: new Callable(([style, date], budget) => {
      const name = toText(style, budget);
      if (!isDateStyle(name)) return formatByPattern(name, asDate(date), weblog, budget);
      budget.spend(100);
      return formatDate(asDate(date), name, weblog);
    }),
    dayUrl: new Callable(([date], budget) => {
      budget.spend(100);
      return parts.urls.weblogPage(weblog, dayStamp(asDate(date), weblog.timeZone));
    }),
    uploadUrl: new Callable(([name], budget) => {
      budget.spend(30);
      return parts.urls.upload(weblog, toText(name, budget).slice(0, 500).toWellFormed());
    }),
    pageUrl: new Callable(([name], budget) => {
      const wanted = toText(name, budget);
      budget.spend(30 + pages.length);
      const link = pages.find((each) => each.name === wanted)?.link;
      if (!link) throw new TemplateError(`There is no template "${wanted.slice(0, 100)}" with a link.`);
      return parts.urls.weblogPage(weblog, link);
    }),
    categoryFeedUrl: new Callable(([format, path], budget) => {
      const name = feedFormatNames.find((each) => each === format) ?? "rss";
      const catname = toText(path, budget).slice(0, 700).toWellFormed();
      budget.spend(40 + catname.length);
      return parts.urls.feed(name, weblog, { catname });
    }),
    themeFile: new Callable(([theme, file], budget) => {
      budget.spend(2000);
      return new Safe(
        themeFileUrl(parts, toText(theme, budget).toWellFormed(), toText(file, budget).toWellFormed()),
      );
    }),
  };
}
