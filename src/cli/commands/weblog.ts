import type { Command } from "commander";
import { operator } from "../../platform/actor.js";
import { createWeblog } from "../../weblogs/create-weblog.js";
import { namedUser, withSite } from "../with-site.js";

interface Options {
  owner: string;
  title?: string;
  timezone?: string;
  theme?: string;
}

export default function addWeblog(program: Command): void {
  program
    .command("weblog")
    .description("add weblogs")
    .command("add <handle>")
    .description("add a weblog")
    .requiredOption("--owner <name>", "the user who becomes its admin")
    .option("--title <title>", "its title (default: the handle)")
    .option("--timezone <zone>", "such as Europe/Paris (default: the owner's)")
    .option("--theme <name>", "its theme (default: basic)")
    .action((handle: string, { owner, title = handle, timezone, theme }: Options) =>
      withSite(async (parts) => {
        const { id } = await namedUser(parts, owner);
        const weblog = await createWeblog(parts, operator, id, { handle, title, timeZone: timezone, theme });
        console.log(`Added ${parts.urls.absolute(parts.urls.weblog(weblog))}`);
      }),
    );
}
