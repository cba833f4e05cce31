import { refuse, type Refusal } from "../platform/errors.js";
import type { Parts } from "../platform/parts.js";
import { flagSetting, lineSetting, numberSetting, type Setting } from "../platform/settings/setting.js";
import { describeSize, line, MB } from "../platform/validation.js";
import { extensionOf } from "./file-names.js";
import { knownExtensions } from "./file-types.js";

const enabled = flagSetting("uploads.enabled", "uploads", true);
const allowed = lineSetting("uploads.allowedExtensions", "uploads", knownExtensions.join(", "), line(2000));
const forbidden = lineSetting("uploads.forbiddenExtensions", "uploads", "", line(2000));
const maxFileSize = numberSetting("uploads.maxFileMb", "uploads", 100, [1, 1_000_000]);
const quota = numberSetting("uploads.maxDirectoryMb", "uploads", 2048, [1, 100_000_000]);

export const uploadSettings: Setting[] = [enabled, allowed, forbidden, maxFileSize, quota];

export interface UploadRules {
  enabled: boolean;
  /** Empty allows all that are not forbidden. */
  allowed: string[];
  forbidden: string[];
  maxFileBytes: number;
  quotaBytes: number;
}

/** Takes `jpg, png`, `.JPG .png` and `*.jpg;*.png` alike. */
const extensionList = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[\s,;]+/)
    .map((each) => each.replace(/^[*.]+/, ""))
    .filter(Boolean);

export const uploadRules = ({ settings }: Parts): UploadRules => ({
  enabled: settings.get(enabled),
  allowed: extensionList(settings.get(allowed)),
  forbidden: extensionList(settings.get(forbidden)),
  maxFileBytes: settings.get(maxFileSize) * MB,
  quotaBytes: settings.get(quota) * MB,
});

export function checkName(rules: UploadRules, name: string): void {
  if (!rules.enabled) throw refuse("forbidden", "uploads.off");
  const isListed = (list: string[]): boolean => list.some((each) => name.toLowerCase().endsWith(`.${each}`));
  if (isListed(rules.forbidden) || (rules.allowed.length > 0 && !isListed(rules.allowed))) {
    const extension = extensionOf(name);
    throw refuse("invalid", extension ? "uploads.wrongExtension" : "uploads.noExtension", {
      name,
      extension,
    });
  }
}

export const tooLarge = (rules: UploadRules, name: string): Refusal =>
  refuse("tooLarge", "uploads.tooLarge", { name, limit: describeSize(rules.maxFileBytes) });

export const overQuota = (rules: UploadRules, name: string): Refusal =>
  refuse("tooLarge", "uploads.overQuota", { name, limit: describeSize(rules.quotaBytes) });
