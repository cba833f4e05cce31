import { changeTags, findTags } from "./tags.js";

export interface ShownPicture {
  url: string;
  /** Nothing where the HTML gives none in pixels. */
  width: number | undefined;
  height: number | undefined;
  isDrawing: boolean;
  /** A logo, an icon, a badge or the like. */
  isTrimming: boolean;
  /** Where its tag is. */
  start: number;
  end: number;
}

// A bounded part is read, so a huge text costs what a long one does.
const FURTHEST = 120_000;
const LONGEST_TAG = 4000;
const MOST_PICTURES = 20;
const SMALLEST_SIDE = 50;

const TRIMMING_CLASS = /\b(logo|emoji|wp-smiley|avatar)\b/;
/** Services that draw badges name neither their type nor their size. */
const TRIMMING_ADDRESS = /^data:|\/\/(img\.shields\.io|(flat\.)?badgen\.net)\/|\/badge(\.svg|\/|\?|$)/i;

/** The first pictures of some HTML, in their order. */
export function* picturesIn(html: string): Generator<ShownPicture, undefined> {
  let opening = html.slice(0, FURTHEST);
  let start = opening.indexOf("<img ");
  for (
    let count = 0;
    start >= 0 && count < MOST_PICTURES;
    count++, start = opening.indexOf("<img ", start + 1)
  ) {
    const written = /^<img (?:[^>"]|"[^"]*")*>/.exec(html.slice(start, start + LONGEST_TAG))?.[0] ?? "";
    // A tag that holds the picture itself is passed over at next to no cost, so its length does not count.
    if (!written) opening = html.slice(0, opening.length + Math.max(0, html.indexOf(">", start) - start));
    const attributes = findTags(written, ["img"])[0]?.attributes;
    const url = attributes?.get("src");
    if (!attributes || !url) continue;
    const [width, height] = ["width", "height"].map((name) => Number(attributes.get(name)) || undefined);
    const isSmall = [width, height].some((side) => side && side < SMALLEST_SIDE);
    yield {
      url,
      width,
      height,
      isDrawing: /\.svgz?($|[?#])/i.test(url),
      isTrimming: isSmall || TRIMMING_CLASS.test(attributes.get("class") ?? "") || TRIMMING_ADDRESS.test(url),
      start,
      end: start + written.length,
    };
  }
}

/** Has a page's first real picture loaded at once, with the trimmings before it. Readers wait for that one. */
export function withEagerPicture(html: string): string {
  let result = "";
  let copied = 0;
  for (const { start, end, isTrimming } of picturesIn(html)) {
    const tag = html.slice(start, end);
    if (start >= copied && tag.includes('loading="lazy"')) {
      // Styles know an uploaded picture by this attribute, so it stays.
      result += html.slice(copied, start) + changeTags(tag, ["img"], () => ({ loading: "eager" }));
      copied = end;
    }
    if (!isTrimming) break;
  }
  return result + html.slice(copied);
}
