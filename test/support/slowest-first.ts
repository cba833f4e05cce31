import { BaseSequencer } from "vitest/node";

const SLOWEST = [
  "faults/connections",
  "faults/kills",
  "faults/import-limit",
  "faults/odd-",
  "faults/scale",
  "faults/limits",
  "faults/migrating",
  "faults/every-page",
  "faults/every-form",
  "permissions/routes",
  "permissions/visibility",
  "themes/kept-parts",
  "browser/",
  "cli/",
  "backup/",
  "transfer/",
];

function rankOf({ moduleId }) {
  const rank = SLOWEST.findIndex((start) => moduleId.includes(`/test/${start}`));
  return rank < 0 ? SLOWEST.length : rank;
}

/** Starts the long files first, so that no worker ends the run alone. A fresh clone has no timings to go by. */
export class SlowestFirst extends BaseSequencer {
  override async sort(files) {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}
