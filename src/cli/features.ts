import { accounts } from "../accounts/index.js";
import { signOn } from "../accounts/sign-on/index.js";
import { blogroll } from "../blogroll/index.js";
import { comments } from "../comments/index.js";
import { entries } from "../entries/index.js";
import { reformatting } from "../entries/reformatting/index.js";
import { review } from "../entries/review/index.js";
import { feeds } from "../feeds/index.js";
import { formatting } from "../formatting/index.js";
import { pings } from "../pings/index.js";
import { planet } from "../planet/index.js";
import type { Feature } from "../platform/feature.js";
import { platform } from "../platform/index.js";
import { reader } from "../reader/index.js";
import { referrers } from "../referrers/index.js";
import { search } from "../search/index.js";
import { globalAdmin } from "../site/admin/index.js";
import { site } from "../site/index.js";
import { spam } from "../spam/index.js";
import { appearance } from "../themes/appearance/index.js";
import { entryPreview } from "../themes/entry-preview/index.js";
import { themes } from "../themes/index.js";
import { backups } from "../backup/index.js";
import { shareLinks } from "../reader/share-links/index.js";
import { ownAccount } from "../site/own-account/index.js";
import { oldPostIds, transfer } from "../transfer/index.js";
import { uploads } from "../uploads/index.js";
import { weblogs } from "../weblogs/index.js";
import { members } from "../weblogs/members/index.js";
import { teams } from "../weblogs/teams/index.js";
import { joining } from "../weblogs/teams/joining/index.js";
import { roster } from "../weblogs/teams/roster/index.js";
import { xmlrpc } from "../xmlrpc/index.js";

/** Routes are tried in this order. The reader's catch whatever is left, so it comes last. */
export const features: Feature[] = [
  platform,
  accounts,
  signOn,
  weblogs,
  members,
  teams,
  joining,
  roster,
  formatting,
  entries,
  reformatting,
  review,
  themes,
  appearance,
  entryPreview,
  uploads,
  blogroll,
  search,
  spam,
  comments,
  referrers,
  pings,
  oldPostIds,
  shareLinks,
  site,
  globalAdmin,
  ownAccount,
  planet,
  feeds,
  xmlrpc,
  transfer,
  backups,
  reader,
];
