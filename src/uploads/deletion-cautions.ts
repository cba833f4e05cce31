import { message } from "../platform/errors.js";
import type { Notice } from "../platform/http/notices.js";
import type { WeblogVisit } from "../weblogs/member-gate.js";
import { chosenUploads } from "./delete-uploads.js";
import { designUses } from "./design-uses.js";
import { entriesUsing, uploadNameIn } from "./uses.js";

const MOST_ENTRIES_NAMED = 5;

async function entryUses({ parts, weblog, t }: WeblogVisit, id: number, file: string): Promise<Notice[]> {
  const entries = await entriesUsing(parts, weblog, file);
  const named = entries.slice(0, MOST_ENTRIES_NAMED).map(({ id: entryId, title, enclosure }): Notice => {
    const isEnclosed =
      enclosure && uploadNameIn(parts, weblog, enclosure.url)?.toLowerCase() === file.toLowerCase();
    return {
      ...message(isEnclosed ? "uploads.usedBy.mediacast" : "uploads.usedBy.entry", {
        file,
        title: title || t("uploads.untitled"),
      }),
      link: { key: "common.edit", url: parts.urls.editor(weblog, `entries/${entryId}`) },
    };
  });
  const count = entries.length - named.length;
  const link = { key: "uploads.open", url: parts.urls.editor(weblog, `files/${id}`) };
  return count > 0 ? [...named, { ...message("uploads.usedBy.more", { file, count }), link }] : named;
}

/** All that would lose a file if the uploads in `input` were deleted. */
export async function deletionCautions(visit: WeblogVisit, input: unknown): Promise<Notice[]> {
  const { parts, actor, weblog } = visit;
  const uploads = await chosenUploads(parts, weblog, input);
  const inDesign = await designUses(parts, actor, weblog);
  const uses = [];
  for (const { id, name } of uploads) uses.push(...inDesign(name), ...(await entryUses(visit, id, name)));
  return uses.length > 0 ? [...uses, message("uploads.usedBy.forGood", { count: uploads.length })] : [];
}
