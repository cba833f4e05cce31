import { isDeepStrictEqual } from "node:util";
import { refuse } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import { storable } from "../../platform/validation.js";
import { appearanceOf, changeAppearance } from "../../themes/appearance/appearance.js";
import { themeTitle } from "../../themes/appearance/describe-theme.js";
import { chooseTheme } from "../../themes/custom/choose-theme.js";
import { CUSTOM_THEME, customThemesAllowed, MAIN_TEMPLATE } from "../../themes/custom/template.js";
import { findTheme } from "../../themes/installed-themes.js";
import { allWeblogSettings, updateWeblog } from "../../weblogs/update-weblog.js";
import { isMoreOpen, offeredVisibilities, reachOf } from "../../weblogs/visibility.js";
import { findWeblogById, weblogSetting, type Weblog } from "../../weblogs/weblog.js";
import type { Manifest } from "../export/format.js";
import { change, type Run } from "./run.js";

/** The general fields whose values the report shows, with the messages that label them. */
const SHOWN = [
  ["title", "weblogs.title"],
  ["description", "weblogs.description"],
  ["email", "weblogs.email"],
  ["locale", "common.locale"],
  ["timeZone", "common.timeZone"],
  ["entriesPerPage", "weblogs.entriesPerPage"],
] as const;

const attempt = <T>(run: Run, name: string, work: (tx: Parts) => Promise<T>): Promise<T | undefined> =>
  run.reporter.orSkip(name, () => change(run, work));

/**
 * An import never opens a weblog, and shows nothing to more readers than it had. An empty weblog is closed to match
 * the export. Where that cannot be done, the import is refused before anything is stored.
 */
export async function importVisibility(run: Run, { visibility }: Manifest, isEmpty: boolean): Promise<void> {
  const { parts, actor, weblog, reporter } = run;
  if (!isMoreOpen(reachOf(parts, weblog), visibility)) return;
  const t = parts.catalogue.translator(actor.locale);
  const [present, wanted] = [weblog.visibility, visibility].map((each) => t(`visibility.${each}`)) as [
    string,
    string,
  ];
  const mayClose =
    offeredVisibilities(parts, actor).includes(visibility) && !weblog.teamRules.includes("keepVisibility");
  if (!isEmpty || !mayClose) throw refuse("conflict", "visibility.importWouldOpen", { present, wanted });
  await change(run, (tx) => updateWeblog(tx, actor, weblog, { visibility }));
  reporter.replace("visibility.title", present, wanted);
}

/** Gives a weblog the settings, appearance and theme of an export, and reports what they replace. */
export async function importSettings(run: Run, manifest: Manifest): Promise<void> {
  const { parts, actor, weblog } = run;
  // One at a time, so that a value that this site refuses costs no other.
  for (const [key, value] of Object.entries(manifest.settings).slice(0, 200)) {
    if (key === "visibility") continue;
    const changed = await attempt(run, key, (tx) => updateWeblog(tx, actor, weblog, { [key]: value }));
    if (changed) reportSetting(run, key, changed);
  }
  await importAppearance(run, manifest);
  await importTheme(run, manifest);
  run.weblog = (await findWeblogById(parts, weblog.id)) ?? weblog;
}

function reportSetting({ parts, weblog, reporter }: Run, key: string, changed: Weblog): void {
  for (const [field, label] of SHOWN) {
    if (field === key && weblog[field] !== changed[field])
      reporter.replace(label, String(weblog[field]), String(changed[field]));
  }
  if (key === "active" && weblog.active !== changed.active) reporter.replace("weblogs.active");
  const setting = allWeblogSettings(parts).find((each) => each.key === key);
  if (setting && !isDeepStrictEqual(weblogSetting(weblog, setting), weblogSetting(changed, setting)))
    reporter.replace(`setting.${key}`);
}

// A dry run has stored neither the logo nor the templates, so it cannot rehearse the next two.

async function importAppearance(run: Run, { appearance }: Manifest): Promise<void> {
  const { actor, weblog, options, reporter } = run;
  const apply = (tx: Parts): Promise<boolean> =>
    changeAppearance(tx, actor, weblog, appearance).then(() => true);
  if (!options.dryRun && !(await attempt(run, "appearance", apply))) return;
  for (const field of ["accent", "logo", "css"] as const)
    if (appearanceOf(weblog)[field] !== appearance[field]) reporter.replace(`appearance.${field}`);
}

async function importTheme(run: Run, { theme, templatesFrom, templates }: Manifest): Promise<void> {
  const { parts, actor, weblog, options, reporter } = run;
  if (!options.dryRun && templatesFrom && findTheme(parts, storable(templatesFrom)))
    await parts
      .db("templateOrigins")
      .insert({ weblogId: weblog.id, theme: templatesFrom })
      .onConflict("weblogId")
      .merge();
  const isForeseen =
    options.dryRun &&
    theme === CUSTOM_THEME &&
    parts.settings.get(customThemesAllowed) &&
    templates.some(({ name }) => name === MAIN_TEMPLATE);
  const isChosen = isForeseen || (await attempt(run, theme, (tx) => chooseTheme(tx, actor, weblog, theme)));
  if (!isChosen || theme === weblog.theme) return;
  const t = parts.catalogue.translator(actor.locale);
  reporter.replace("appearance.title", themeTitle(parts, t, weblog.theme), themeTitle(parts, t, theme));
}
