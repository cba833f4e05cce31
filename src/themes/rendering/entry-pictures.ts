import type { PublicEntry } from "../../entries/public-entries.js";
import { picturesIn, type ShownPicture } from "../../platform/html/pictures.js";
import { digestFor } from "./entry-digest.js";
import type { TemplatePage } from "./template-page.js";

type Picture = Pick<ShownPicture, "url"> & Partial<ShownPicture>;

/** Those who show link previews pass over anything narrower. */
const NARROWEST = 200;

/** The first picture that `fits` and is wide enough, or else the first that fits. The digest says if there is any. */
function choose(
  page: TemplatePage,
  entry: PublicEntry,
  fits: (picture: ShownPicture) => boolean,
): Picture | undefined {
  if (!digestFor(page, entry).picture) return undefined;
  let narrow: Picture | undefined;
  for (const html of [entry.summaryHtml, entry.textHtml]) {
    for (const picture of picturesIn(html)) {
      page.budget.spend(50);
      if (picture.isTrimming || !fits(picture)) continue;
      if ((picture.width ?? NARROWEST) >= NARROWEST) return picture;
      narrow ??= picture;
    }
  }
  return narrow;
}

/** The picture that stands for an entry in a list. */
export function leadingPicture(page: TemplatePage, entry: PublicEntry): Picture | undefined {
  const url = digestFor(page, entry).picture;
  if (!url) return undefined;
  const firstOf = (html: string): Picture | undefined => picturesIn(html).next().value as Picture | undefined;
  return choose(page, entry, () => true) ?? firstOf(entry.summaryHtml) ?? firstOf(entry.textHtml) ?? { url };
}

/** The whole address of a picture for link previews, which take no drawing. Of an upload it is a copy that fits them. */
export function previewUrl(page: TemplatePage, entry: PublicEntry, base: string): string | undefined {
  const { urls } = page.parts;
  const picture = choose(page, entry, ({ isDrawing }) => !isDrawing);
  if (!picture) return undefined;
  const own = urls.parse(picture.url, { from: base });
  return own?.kind === "upload"
    ? urls.absolute(urls.upload(own, own.name, { as: "preview" }))
    : URL.parse(picture.url, base)?.href;
}
