import { formats, type Format } from "../formatting/to-html.js";
import type { Parts } from "../platform/parts.js";
import { choiceSetting, choicesSetting, type Setting } from "../platform/settings/setting.js";
import { weblogSetting, type Weblog } from "../weblogs/weblog.js";

const anyEditors = choicesSetting("entries.editors", "editors", [...formats], formats);

export const allowedEditors: Setting<Format[]> = {
  ...anyEditors,
  schema: anyEditors.schema.refine((list) => list.length > 0, { error: "entries.noEditor" }),
};

export const defaultEditor: Setting<Format> = {
  ...choiceSetting("editor", "editors", "rich", formats),
  offered: (parts) => parts.settings.get(allowedEditors),
};

/** The editors that an entry may use: those that the admin allows, and the one that it was written in. */
export const editorsFor = (parts: Parts, entry?: { format: Format }): Format[] =>
  formats.filter((format) => format === entry?.format || parts.settings.get(allowedEditors).includes(format));

/** The editor in which a new entry opens. */
export function startingEditor(parts: Parts, weblog: Weblog): Format {
  const offered = editorsFor(parts);
  const wanted = weblogSetting(weblog, defaultEditor);
  return offered.includes(wanted) ? wanted : (offered[0] ?? "html");
}
