import type { Command } from "commander";
import { readDesign } from "../../themes/checking/design.js";
import { reviewChange } from "../../themes/checking/review-change.js";
import { pullTemplates, pushTemplates } from "../../themes/custom/template-files.js";
import { namedWeblog, withSite } from "../with-site.js";

export default function addTheme(program: Command): void {
  const theme = program.command("theme").description("edit a weblog's templates as files");
  theme
    .command("pull <handle> <folder>")
    .description("write the weblog's templates into a folder, as NAME.njk")
    .action((handle: string, folder: string) =>
      withSite(async (parts) => {
        const { written, setAside } = await pullTemplates(parts, await namedWeblog(parts, handle), folder);
        for (const file of setAside) console.log(`Kept edits that were never pushed as ${file}`);
        console.log(`Wrote ${written.join(", ")} to ${folder}`);
      }),
    );
  theme
    .command("push <handle> <folder>")
    .description("save a folder's NAME.njk files as the weblog's templates, and use them")
    .action((handle: string, folder: string) =>
      withSite(async (parts) => {
        const weblog = await namedWeblog(parts, handle);
        const before = await readDesign(parts, weblog);
        const changed = await pushTemplates(parts, weblog, folder);
        console.log(changed.length > 0 ? `Saved ${changed.join(", ")}` : "No template has changed.");
        const t = parts.catalogue.translator("en");
        const { cautions, remarks } = await reviewChange(
          parts,
          t,
          before,
          await readDesign(parts, weblog, before),
        );
        for (const { key, values } of [...cautions, ...remarks]) console.warn(`Warning: ${t(key, values)}`);
      }),
    );
}
