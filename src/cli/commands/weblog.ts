import { Option, type Command } from "commander";
import { operator } from "../../platform/actor.js";
import { OperatorError } from "../../platform/errors.js";
import { createWeblog } from "../../weblogs/create-weblog.js";
import { updateWeblog } from "../../weblogs/update-weblog.js";
import { visibilities, type Visibility } from "../../weblogs/weblog.js";
import { namedUser, namedWeblog, withSite } from "../with-site.js";

interface Options {
  owner: string;
  title?: string;
  timezone?: string;
  theme?: string;
  visibility?: Visibility;
}

const visibilityOption = (): Option =>
  new Option("--visibility <who>", "who can read it").choices(visibilities);

export default function addWeblog(program: Command): void {
  const command = program.command("weblog").description("add and change weblogs");
  command
    .command("add <handle>")
    .description("add a weblog")
    .requiredOption("--owner <name>", "the user who becomes its admin")
    .option("--title <title>", "its title (default: the handle)")
    .option("--timezone <zone>", "such as Europe/Paris (default: the owner's)")
    .option("--theme <name>", "its theme (default: basic)")
    .addOption(visibilityOption())
    .action((handle: string, { owner, title = handle, timezone, ...rest }: Options) =>
      withSite(async (parts) => {
        const { id } = await namedUser(parts, owner);
        const weblog = await createWeblog(parts, operator, id, {
          handle,
          title,
          timeZone: timezone,
          ...rest,
        });
        console.log(`Added ${parts.urls.absolute(parts.urls.weblog(weblog))}`);
      }),
    );
  command
    .command("set <handle>")
    .description("change a weblog")
    .addOption(visibilityOption())
    .action((handle: string, changes: Pick<Options, "visibility">) =>
      withSite(async (parts) => {
        if (!changes.visibility) throw new OperatorError("Say what to change, such as --visibility members.");
        const weblog = await updateWeblog(parts, operator, await namedWeblog(parts, handle), changes);
        console.log(`${weblog.handle} has the visibility ${weblog.visibility}.`);
      }),
    );
}
