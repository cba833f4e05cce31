import type { Translate } from "../platform/i18n/catalogue.js";
import type { Parts } from "../platform/parts.js";
import { choicesSetting, type Setting } from "../platform/settings/setting.js";
import { pluginNames, type PluginName } from "./plugins/plugin.js";

export const offeredPlugins = choicesSetting("plugins.offered", "plugins", [...pluginNames], pluginNames);

/** Those of `names` that the site offers, in their usual order. */
export const onlyOffered = (parts: Parts, names: readonly string[]): PluginName[] =>
  pluginNames.filter((name) => names.includes(name) && parts.settings.get(offeredPlugins).includes(name));

export const defaultPlugins: Setting<PluginName[]> = {
  ...choicesSetting("defaultPlugins", "plugins", [], pluginNames),
  offered: (parts) => onlyOffered(parts, pluginNames),
};

/** The boxes of "Plugins to Apply". */
export const pluginChoices = (parts: Parts, t: Translate): { value: string; label: string; help: string }[] =>
  onlyOffered(parts, pluginNames).map((value) => ({
    value,
    label: t(`setting.defaultPlugins.${value}`),
    help: t(`formatting.help.${value}`),
  }));
