import { recordAudit } from "../../accounts/audit.js";
import { isUnfiled } from "../../blogroll/folder.js";
import type { Outline } from "../../blogroll/opml/outline.js";
import { readOpml } from "../../blogroll/opml/read-opml.js";
import { writeOpml, type NewOutline } from "../../blogroll/opml/write-opml.js";
import { requireGlobalAdmin, type Actor } from "../../platform/actor.js";
import { inTransaction } from "../../platform/database/transaction.js";
import { refuse } from "../../platform/errors.js";
import { shorten } from "../../platform/html/plain-text.js";
import type { Parts } from "../../platform/parts.js";
import { webAddress } from "../../platform/syndication/read/incoming-feed.js";
import { groupNamed } from "../groups/edit-groups.js";
import { addMembers, handleFrom, listGroups } from "../groups/group.js";
import { announcePlanetChange, titleOfPlanet } from "../settings.js";
import { regularAddress } from "./addresses.js";
import { insertFeed, subscriptionAt } from "./subscribe.js";
import { listSources, type Source } from "./subscription.js";

export interface OpmlImport {
  added: number;
  known: number;
  /** The names of the outlines that have no feed on the web. */
  skipped: string[];
}

/** Every outline that is no folder, with the name of the folder that it is in. */
const leavesOf = (outlines: Outline[], folder = ""): (Outline & { folder: string })[] =>
  outlines.flatMap((outline) => {
    const isLeaf = outline.xmlUrl || (outline.htmlUrl && outline.children.length === 0);
    return [...(isLeaf ? [{ ...outline, folder }] : []), ...leavesOf(outline.children, outline.text)];
  });

/** Subscribes to every feed in a file, without fetching any: the next refresh reads them. */
export async function importOpml(
  parts: Parts,
  actor: Actor,
  bytes: Buffer,
  { foldersAsGroups }: { foldersAsGroups: boolean },
): Promise<OpmlImport> {
  requireGlobalAdmin(actor);
  const leaves = leavesOf(await readOpml(bytes));
  return inTransaction(parts, async (tx) => {
    const isNewById = new Map<number, boolean>();
    const folders = new Map<string, number[]>();
    const skipped: string[] = [];
    for (const { text, xmlUrl, htmlUrl, folder } of leaves) {
      const feedUrl = /^(https?|feed):/i.test(xmlUrl) ? regularAddress(xmlUrl) : undefined;
      if (!feedUrl) {
        skipped.push(text || xmlUrl || htmlUrl);
        continue;
      }
      const known = await subscriptionAt(tx, feedUrl);
      const fields = {
        feedUrl,
        title: shorten(text, 200),
        siteUrl: webAddress(htmlUrl) ?? "",
        onMainPage: true,
      };
      const { id, isNew } = known ? { id: known.id, isNew: false } : await insertFeed(tx, fields);
      if (!isNewById.has(id)) isNewById.set(id, isNew);
      if (!folders.has(folder)) folders.set(folder, []);
      folders.get(folder)?.push(id);
    }
    if (isNewById.size === 0) throw refuse("invalid", "planet.opml.noFeeds");

    for (const [folder, ids] of foldersAsGroups ? folders : []) {
      if (handleFrom(folder) && !isUnfiled(folder))
        await addMembers(tx, [(await groupNamed(tx, actor, shorten(folder, 200))).id], ids);
    }
    const added = [...isNewById.values()].filter(Boolean).length;
    await recordAudit(tx, actor, "planetImported", { count: added });
    await announcePlanetChange(tx);
    return { added, known: isNewById.size - added, skipped };
  });
}

export const outlineOf = ({ name, feedUrl, homeUrl }: Source): NewOutline => ({
  text: name,
  xmlUrl: feedUrl,
  htmlUrl: homeUrl,
});

/** All subscriptions: each group as a folder, and those in no group after them. */
export async function exportOpml(parts: Parts, actor: Actor): Promise<string> {
  requireGlobalAdmin(actor);
  const folders: NewOutline[] = [];
  const members = "select subscription_id from planet_group_members";
  for (const { id, title } of await listGroups(parts)) {
    const sources = await listSources(parts, {
      where: `s.id in (${members} where group_id = $1)`,
      values: [id],
    });
    folders.push({ text: title, children: sources.map(outlineOf) });
  }
  const others = await listSources(parts, { where: `s.id not in (${members})` });
  return writeOpml(titleOfPlanet(parts), [...folders, ...others.map(outlineOf)]);
}
