import type { CalloutKind } from "../../formatting/callout-titles.js";
import type { Translate } from "../../platform/i18n/catalogue.js";

const names = [
  "saving",
  "saved",
  "kept",
  "conflict",
  "offline",
  "loggedOut",
  "failed",
  "noCopy",
  "openedAsHtml",
  "cannotHold",
  "looksDifferent",
  "runsTogether",
  "leftOut",
  "editHtml",
  "tool.readMore",
  "uploading",
  "uploadFailed",
  "picturesLeftOut",
  "caption",
  "addAlt",
  "editAlt",
  "removeTag",
  "checking",
  "checkFailed",
  "noDictionary",
  "noMistakes",
  "toCheck",
  "noSuggestions",
  "mendByHand",
  "learn",
  "ignore",
] as const;

export type ScriptWord = (typeof names)[number] | CalloutKind;

/** The words that the writing page's script shows. */
export const scriptWords = (t: Translate): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, t(`writing.${name}`)]));
