import { importOpml } from "../../blogroll/import-opml.js";
import { LARGEST_OPML } from "../../blogroll/opml/read-opml.js";
import { bytesOf, type BundleFile } from "../reading/bundle.js";
import { change, type Run } from "./run.js";

/** Without `into`, they go where the Bookmarks page puts an import. */
export async function importBookmarks(run: Run, file: BundleFile, into?: string): Promise<void> {
  const { actor, weblog, reporter } = run;
  const bytes = await bytesOf(file, LARGEST_OPML);
  const { added, alreadyThere, skipped } = await change(run, (tx) =>
    importOpml(tx, actor, weblog, bytes, { into }),
  );
  reporter.report.added.bookmarks += added.length;
  reporter.report.alreadyThere += alreadyThere.length;
  for (const { name, note } of skipped) if (note) reporter.add("skipped", name, note);
  for (const { name, note } of added) if (note) reporter.add("notes", name, note);
}
