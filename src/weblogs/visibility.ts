import { recordAudit } from "../accounts/audit.js";
import { registrationMode } from "../accounts/registration-settings.js";
import { requirePermission, type Actor } from "../platform/actor.js";
import { announceWeblogChange } from "../platform/cache/changes.js";
import { invalidField, message } from "../platform/errors.js";
import type { Translate } from "../platform/i18n/catalogue.js";
import type { Parts } from "../platform/parts.js";
import { isSiteClosed, siteVisibility } from "../platform/settings/core-settings.js";
import { choiceSetting, choicesSetting, type Setting } from "../platform/settings/setting.js";
import { weblogChanged, weblogLeftPublic } from "./hooks.js";
import { visibilities, type Visibility, type Weblog } from "./weblog.js";

export const usualVisibility = choiceSetting("weblogs.visibility", "privacy", "public", visibilities);
const offered = choicesSetting("weblogs.visibilities", "privacy", [...visibilities], visibilities);

const closedSite: Setting = {
  ...siteVisibility,
  caveat: (parts, value) =>
    value === "users" && registrationMode(parts) !== "closed" && registrationMode(parts) !== "approval"
      ? message("visibility.anyoneMayRegister")
      : undefined,
};

export const visibilitySettings = [closedSite, usualVisibility, offered];

/** What this actor may choose. The default is always on offer, and what a weblog has it may keep. */
export const offeredVisibilities = ({ settings }: Parts, actor: Actor, present?: Visibility): Visibility[] =>
  visibilities.filter(
    (each) =>
      actor.isAdmin || [present, settings.get(usualVisibility), ...settings.get(offered)].includes(each),
  );

export function requireOffered(parts: Parts, actor: Actor, wish: Visibility, present?: Visibility): void {
  if (!offeredVisibilities(parts, actor, present).includes(wish))
    throw invalidField("visibility", "visibility.notOffered");
}

/** For the `choices` form macro. */
export const visibilityChoices = (t: Translate, list: Visibility[]): object[] =>
  list.map((value) => ({ value, label: t(`visibility.${value}`), help: t(`visibility.${value}.help`) }));

/** How far a weblog really reaches, which on a closed site is no further than its users. */
export const reachOf = (parts: Parts, { visibility }: Weblog): Visibility =>
  isSiteClosed(parts) && visibility !== "members" ? "users" : visibility;

export const isMoreOpen = (one: Visibility, other: Visibility): boolean =>
  visibilities.indexOf(one) < visibilities.indexOf(other);

/** Refuses a change that the actor may not make. */
export function checkVisibility(parts: Parts, actor: Actor, weblog: Weblog, wish: Visibility): void {
  if (weblog.teamRules.includes("keepVisibility")) throw invalidField("visibility", "visibility.keptByTeam");
  requirePermission(actor, weblog, "admit");
  requireOffered(parts, actor, wish);
}

/** Ends a change to a weblog's row, in its transaction. */
export async function tellOfWeblogChange(
  tx: Parts,
  actor: Actor,
  before: Weblog,
  weblog: Weblog,
): Promise<void> {
  const { handle, visibility } = weblog;
  if (visibility !== before.visibility)
    await recordAudit(tx, actor, "visibilityChanged", { handle, visibility });
  if (before.visibility === "public" && visibility !== "public") await weblogLeftPublic.run(tx, weblog);
  await weblogChanged.run(tx, { before, weblog });
  await announceWeblogChange(tx, weblog);
}
