import type { Feature } from "../platform/feature.js";
import { commentRate, mostLinks, siteBlacklist, weblogBlacklist } from "./settings.js";

export const spam: Feature = {
  settings: [siteBlacklist, mostLinks, commentRate],
  weblogSettings: [weblogBlacklist],
};
