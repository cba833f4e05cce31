import type { Reading } from "../../entries/public-entries.js";
import type { Parts } from "../../platform/parts.js";
import type { Place, Template } from "../../templating/scope.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { compileOwn, ownTemplates, type OwnTemplates } from "../custom/own-templates.js";
import { defaultsFor } from "../custom/template-input.js";
import { CUSTOM_THEME, MAIN_TEMPLATE, usesCustomTemplates } from "../custom/template.js";
import { stockTemplates } from "../stock-theme.js";
import type { Lesson } from "./kept-parts.js";

/** What pages know about a template. One from an installed theme has no id and no time. */
export interface PageTemplate {
  id?: number;
  name: string;
  description: string;
  link: string;
  contentType: string;
  isHome: boolean;
  updatedAt?: Date;
}

/** The templates that a page is made from. */
export interface TemplateSet {
  templates: Map<string, Template>;
  pages: PageTemplate[];
  /** These are set if readers' pages may share its parts. The lessons are by kind of page. */
  id?: string;
  lessons?: Map<string, Map<Place, Lesson>>;
}

export const homeTemplate = (pages: PageTemplate[]): string =>
  pages.find(({ isHome }) => isHome)?.name ?? MAIN_TEMPLATE;

/** A weblog's stock theme, or the one that its own templates came from, and those if they are in use. */
export async function themeOf(
  reading: Reading,
  weblog: Weblog,
): Promise<{ theme: string; own: OwnTemplates | undefined }> {
  if (weblog.theme !== CUSTOM_THEME) return { theme: weblog.theme, own: undefined };
  const own = await ownTemplates(reading, weblog);
  return { theme: own.origin, own: usesCustomTemplates(reading.parts, weblog) ? own : undefined };
}

const stockSets = new WeakMap<object, TemplateSet>();

export async function stockSet(parts: Parts, theme: string): Promise<TemplateSet> {
  const templates = await stockTemplates(parts, theme);
  const set = stockSets.get(templates) ?? {
    id: theme,
    lessons: new Map(),
    templates,
    pages: [...templates.keys()].map((name) => ({
      name,
      description: "",
      isHome: false,
      ...defaultsFor(name),
    })),
  };
  stockSets.set(templates, set);
  return set;
}

const ownLessons = new WeakMap<OwnTemplates, TemplateSet["lessons"]>();

/** The weblog's own templates. Their theme supplies any part that they include and lack. */
export async function ownSet(parts: Parts, own: OwnTemplates): Promise<TemplateSet> {
  const { origin, pages } = own;
  const templates = new Map([...(await stockTemplates(parts, origin)), ...(await compileOwn(parts, pages))]);
  const lessons = ownLessons.get(own) ?? new Map();
  ownLessons.set(own, lessons);
  return { templates, pages, id: "", lessons };
}
