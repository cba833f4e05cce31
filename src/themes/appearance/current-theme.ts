import { message, type Message } from "../../platform/errors.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { CUSTOM_THEME } from "../custom/template.js";
import { asStranger } from "../rendering/previewing.js";
import { themeOf } from "../rendering/template-set.js";
import { stockThemeName } from "../stock-theme.js";
import { themeTitle } from "./describe-theme.js";

/** The theme that readers get, and the reasons if it is not the one that was chosen. */
export async function currentTheme(
  parts: Parts,
  t: Translate,
  weblog: Weblog,
): Promise<{ name: string; reasons: Message[] }> {
  const { theme, own } = await themeOf(asStranger(parts), weblog);
  if (own) return { name: CUSTOM_THEME, reasons: [] };
  const name = stockThemeName(parts, theme);
  const values = { theme: themeTitle(parts, t, name), missing: theme };
  const reasons = [];
  if (weblog.theme === CUSTOM_THEME) reasons.push(message("appearance.why.switchedOff", values));
  if (name !== theme) reasons.push(message("appearance.why.notInstalled", values));
  return { name, reasons };
}
