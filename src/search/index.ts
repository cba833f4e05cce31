import { entriesImported, entrySaved } from "../entries/hooks.js";
import { entryReformatted } from "../entries/reformatting/reformat.js";
import type { Feature } from "../platform/feature.js";
import { queueTask } from "../platform/jobs/queue.js";
import { templateVariables } from "../themes/variables.js";
import { weblogChanged } from "../weblogs/hooks.js";
import { addToIndex, indexSavedEntry, reindexEntries } from "./index-entries.js";
import { rebuildTask, reindexForLanguage, reindexQueue } from "./reindex.js";
import { searchVariables, siteSearch, weblogSearch } from "./search-pages.js";

export const search: Feature = {
  publicRoutes: [siteSearch, weblogSearch],
  tasks: [queueTask(reindexQueue), rebuildTask],
  subscriptions: [
    entrySaved.on(indexSavedEntry),
    entriesImported.on((tx, { weblog, entries }) => addToIndex(tx, weblog, entries)),
    entryReformatted.on((tx, { weblog, entry }) => reindexEntries(tx, weblog, [entry])),
    weblogChanged.on(reindexForLanguage),
    templateVariables.on(() => searchVariables),
  ],
};
