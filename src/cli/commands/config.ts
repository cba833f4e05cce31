import type { Command } from "commander";
import { operator } from "../../platform/actor.js";
import { OperatorError } from "../../platform/errors.js";
import type { Parts } from "../../platform/parts.js";
import type { Setting } from "../../platform/settings/setting.js";
import { changeSiteSettings } from "../../platform/settings/site-settings.js";
import { withNewOrExistingSite } from "../with-site.js";

function namedSetting({ settings }: Parts, key: string): Setting {
  const setting = settings.all.find((each) => each.key.toLowerCase() === key.toLowerCase());
  if (!setting) throw new OperatorError(`There is no setting "${key}"; "platen config list" shows them all.`);
  return setting;
}

function shown({ settings }: Parts, setting: Setting): string {
  const value = String(settings.get(setting));
  return setting.control === "secret" && value ? "(secret)" : value;
}

export default function addConfig(program: Command): void {
  const config = program.command("config").description("read and change the site's settings");

  config
    .command("list")
    .description("print every setting and its value")
    .action(() =>
      withNewOrExistingSite((parts) => {
        for (const each of parts.settings.all)
          console.log(`${each.key}=${shown(parts, each).replaceAll("\n", "\\n")}`);
      }),
    );

  config
    .command("get <key>")
    .description("print one setting's value")
    .action((key: string) =>
      withNewOrExistingSite((parts) => console.log(shown(parts, namedSetting(parts, key)))),
    );

  config
    .command("set <key> <value>")
    .description("change one setting; a running server follows at once")
    .action((key: string, value: string) =>
      withNewOrExistingSite(async (parts) => {
        const setting = namedSetting(parts, key);
        await changeSiteSettings(parts, operator, { [setting.key]: value });
        const caveat = setting.caveat?.(parts, setting.schema.parse(value));
        if (!caveat) return;
        const words = parts.catalogue.translator("en")(caveat.key, caveat.values);
        console.error(`It is saved. If the server has this command's environment, mind this: ${words}`);
      }),
    );
}
