import type { Catalogue } from "../../platform/i18n/catalogue.js";
import type { Setting } from "../../platform/settings/setting.js";

const TABLES = /(?<=<!-- prettier-ignore-start -->\n)[^]*(?=<!-- prettier-ignore-end -->)/;

const code = (value: unknown): string => `\`${String(value)}\``;
const cell = (text: string): string => text.replace(/[|<]/g, "\\$&").replaceAll("\n", " ");

/** The manual's page, with its tables of settings made afresh. */
export function withSettingsTables(page: string, settings: Setting[], catalogue: Catalogue): string {
  const t = catalogue.translator("en");
  const row = ({ key, default: initial, choices }: Setting): string => {
    const help = catalogue.has(`setting.${key}.help`) ? t(`setting.${key}.help`) : "";
    const values = choices ? ` Values: ${choices.map(code).join(", ")}.` : "";
    const cells = [code(key), t(`setting.${key}`), String(initial) && code(initial), help + values];
    return `| ${cells.map(cell).join(" | ")} |\n`;
  };
  const tables = [...new Set(settings.map(({ group }) => group))].map(
    (group) =>
      `\n### ${t(`settingGroup.${group}`)}\n\n| Key | Name | Default | Meaning |\n| --- | --- | --- | --- |\n` +
      settings
        .filter((each) => each.group === group)
        .map(row)
        .join(""),
  );
  return page.replace(TABLES, () => `${tables.join("")}\n`);
}
