import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import { fileVersion } from "../../platform/urls.js";
import { decodeText } from "../../platform/xml/decode.js";
import { DEFAULT_THEME } from "../../weblogs/create-weblog.js";
import { CUSTOM_THEME } from "../custom/template.js";
import { findTheme, listThemes, type Theme } from "../installed-themes.js";

const manifest = z.object({ title: z.string(), layout: z.string(), description: z.string() }).partial();

const pictureFiles = ["webp", "png", "jpg"].map((ending) => `images/preview.${ending}`);

/** What a blogger is told of a theme before choosing it. */
export interface ThemeCard {
  name: string;
  title: string;
  layout?: string;
  description: string;
  pictureUrl?: string;
}

/** The installed themes, the default one first. */
export const themeCards = (parts: Parts, t: Translate): ThemeCard[] =>
  listThemes(parts)
    .sort((a, b) => Number(b.name === DEFAULT_THEME) - Number(a.name === DEFAULT_THEME))
    .map((theme) => themeCard(parts, t, theme));

/** What bloggers know a theme as. One that is not installed has only its name. */
export function themeTitle(parts: Parts, t: Translate, name: string): string {
  if (name === CUSTOM_THEME) return t("appearance.custom");
  const theme = findTheme(parts, name);
  return theme ? themeCard(parts, t, theme).title : name;
}

function themeCard(parts: Parts, t: Translate, theme: Theme): ThemeCard {
  const { name, folder } = theme;
  const { title, layout, description } = readManifest(parts, theme);
  const translated = (key: string): string | undefined => (parts.catalogue.has(key) ? t(key) : undefined);
  const picture = pictureFiles.find((file) => existsSync(join(folder, file)));
  return {
    name,
    title: title || name.charAt(0).toUpperCase() + name.slice(1),
    layout: translated(`themeLayout.${layout}`) ?? layout,
    description: description ?? translated(`theme.${name}.description`) ?? "",
    pictureUrl: picture && parts.urls.themeFile(name, picture, fileVersion(join(folder, picture))),
  };
}

/** A theme works without its `theme.json`, so a faulty one is only logged. */
function readManifest({ log }: Parts, { folder }: Theme): z.output<typeof manifest> {
  const file = join(folder, "theme.json");
  try {
    return existsSync(file) ? manifest.parse(JSON.parse(decodeText(readFileSync(file)))) : {};
  } catch (err) {
    log.warn({ err, file }, "A theme's description cannot be read");
    return {};
  }
}
