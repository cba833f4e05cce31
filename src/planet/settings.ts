import { z } from "zod";
import { announceChange } from "../platform/cache/changes.js";
import type { Parts } from "../platform/parts.js";
import { siteName } from "../platform/settings/core-settings.js";
import { flagSetting, lineSetting, numberSetting, type Setting } from "../platform/settings/setting.js";
import { isWebUrl, line, timeZone } from "../platform/validation.js";

const WEEK_IN_MINUTES = 7 * 24 * 60;

const planetEnabled = flagSetting("planet.enabled", "planet", false);
const planetTitle = lineSetting("planet.title", "planet", "", line(200));
export const planetDescription = lineSetting("planet.description", "planet");
export const planetTimeZone = lineSetting("planet.timeZone", "planet", "UTC", timeZone);
export const refreshMinutes = numberSetting("planet.refreshMinutes", "planetFetching", 60, [
  0,
  WEEK_IN_MINUTES,
]);
export const syncMinutes = numberSetting("planet.syncMinutes", "planetFetching", 24 * 60, [
  0,
  WEEK_IN_MINUTES,
]);
export const keepDays = numberSetting("planet.keepDays", "planetFetching", 90, [0, 36_500]);
export const planetProxy = lineSetting(
  "planet.proxy",
  "planetFetching",
  "",
  z.union([z.literal(""), line(500).refine(isWebUrl, { error: "invalid.url" })]),
);

export const planetSettings: Setting[] = [
  planetEnabled,
  planetTitle,
  planetDescription,
  planetTimeZone,
  refreshMinutes,
  syncMinutes,
  keepDays,
  planetProxy,
];

export const isEnabled = (parts: Parts): boolean => parts.settings.get(planetEnabled);

export const titleOfPlanet = ({ settings }: Parts): string =>
  settings.get(planetTitle) || settings.get(siteName);

/** What the Planet's pages and feeds depend on, besides the site's own entries. */
export const PLANET_SCOPE = "planet:all";

export const announcePlanetChange = (tx: Parts): Promise<void> => announceChange(tx, PLANET_SCOPE);
