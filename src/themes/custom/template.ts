import type { Scope } from "../../platform/cache/freshness.js";
import type { Parts } from "../../platform/parts.js";
import { flagSetting } from "../../platform/settings/setting.js";
import { KB, storable } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";

/** As `weblog.theme`: the weblog's own templates. */
export const CUSTOM_THEME = "custom";

export const MAIN_TEMPLATE = "Weblog";

/** A plain list for the Acronyms plugin. It is no part of a theme, and works with any. */
export const ACRONYMS = "_acronyms";

export const LARGEST_TEMPLATE = 256 * KB;

export const customThemesAllowed = flagSetting("themes.allowCustom", "themes", true);

/** One of a weblog's own templates. */
export interface WeblogTemplate {
  id: number;
  weblogId: number;
  name: string;
  description: string;
  /** The last part of its address, or empty. */
  link: string;
  contentType: string;
  isHome: boolean;
  source: string;
  version: number;
  updatedAt: Date;
  /** A deleted template is kept for a time, and saving it brings it back. */
  deletedAt: Date | null;
}

export const TEMPLATE_COLUMNS = [
  ...["id", "weblogId", "name", "description", "link", "contentType"],
  ...["isHome", "source", "version", "updatedAt", "deletedAt"],
];

/** Changes less often than the weblog, whose every comment would otherwise reload its templates. */
export const templatesScope = (weblog: Weblog): Scope => `templates:${weblog.id}`;

export const listTemplates = (parts: Parts, weblog: Weblog): Promise<WeblogTemplate[]> =>
  parts
    .db("templates")
    .select<WeblogTemplate[]>(TEMPLATE_COLUMNS)
    .where({ weblogId: weblog.id, deletedAt: null })
    .orderByRaw(`name <> ?, starts_with(name, '_'), lower(name)`, [MAIN_TEMPLATE]);

/** By id, or by name in any letter case. */
export function findTemplate(
  parts: Parts,
  weblog: Weblog,
  which: number | string,
): Promise<WeblogTemplate | undefined> {
  const own = parts.db("templates").where({ weblogId: weblog.id, deletedAt: null });
  return (
    typeof which === "number"
      ? own.where({ id: which })
      : own.whereRaw("lower(name) = lower(?)", [storable(which).normalize()])
  ).first<WeblogTemplate | undefined>(TEMPLATE_COLUMNS);
}

export const findEvenIfDeleted = (
  parts: Parts,
  weblog: Weblog,
  id: number,
): Promise<WeblogTemplate | undefined> =>
  parts
    .db("templates")
    .where({ weblogId: weblog.id, id })
    .first<WeblogTemplate | undefined>(TEMPLATE_COLUMNS);

/** Whether the weblog has a set of its own, in use or kept. */
export const hasCustomTemplates = async (parts: Parts, weblog: Weblog): Promise<boolean> =>
  (await findTemplate(parts, weblog, MAIN_TEMPLATE)) !== undefined;

export const usesCustomTemplates = (parts: Parts, weblog: Weblog): boolean =>
  weblog.theme === CUSTOM_THEME && parts.settings.get(customThemesAllowed);
