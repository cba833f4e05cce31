import { accounts } from "../accounts/index.js";
import { entries } from "../entries/index.js";
import { feeds } from "../feeds/index.js";
import type { Feature } from "../platform/feature.js";
import { platform } from "../platform/index.js";
import { reader } from "../reader/index.js";
import { site } from "../site/index.js";
import { themes } from "../themes/index.js";
import { weblogs } from "../weblogs/index.js";

/** Routes are tried in this order. The reader's catch whatever is left, so it comes last. */
export const features: Feature[] = [platform, accounts, weblogs, entries, themes, site, feeds, reader];
