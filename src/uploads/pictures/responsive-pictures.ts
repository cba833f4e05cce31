import { sql } from "../../platform/database/sql.js";
import { changeTags, findTags, type AttributeChanges } from "../../platform/html/tags.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { versionOf, type Upload } from "../upload.js";
import { uploadNameIn } from "../uses.js";
import { smallerWidths, WIDEST_COPY } from "./sizes.js";

const MOST_PICTURES = 1000;
/** About the widest that a theme shows a picture in an entry. */
const COLUMN = 960;

type Attributes = Map<string, string>;
type SizedUpload = Upload & { width: number; height: number; wanted: string };

/** Gives the weblog's own pictures their size, their smaller copies and lazy loading. What the writer set stays. */
export async function responsivePictures(
  parts: Parts,
  { weblog, html }: { weblog: Weblog; html: string },
): Promise<string> {
  if (!html.includes(parts.urls.upload(weblog, ""))) return html;
  const names = new Map<string, string>();
  for (const { attributes } of findTags(html, ["img"])) {
    const source = attributes.get("src") ?? "";
    const name = source && uploadNameIn(parts, weblog, source);
    if (name && names.set(source, name).size >= MOST_PICTURES) break;
  }
  if (names.size === 0) return html;

  const rows = await sql<SizedUpload>(
    parts.db,
    `select wanted, u.* from unnest($2::text[]) wanted
     join uploads u on u.weblog_id = $1 and lower(u.name) = lower(wanted) where u.width is not null`,
    [weblog.id, [...new Set(names.values())]],
  );
  const uploads = new Map(rows.map((row) => [row.wanted, row]));
  let count = 0;
  return changeTags(html, ["img"], ({ attributes: given }) => {
    const upload = uploads.get(names.get(given.get("src") ?? "") ?? "");
    if (!upload || ++count > MOST_PICTURES) return undefined;
    const added = Object.entries(additions(parts, weblog, upload, given));
    return Object.fromEntries(added.filter(([name]) => name === "style" || !given.has(name)));
  });
}

function additions(
  { urls }: Parts,
  weblog: Weblog,
  upload: SizedUpload,
  given: Attributes,
): AttributeChanges {
  const query = /\?([^#]*)/.exec(given.get("src") ?? "")?.[1];
  const widths = smallerWidths(upload);
  const sentWidth = widths.find((each) => each >= (Number(new URLSearchParams(query).get("w")) || Infinity));
  const size = shownSize(upload, sentWidth ?? upload.width, given);
  const shape = size ?? shapeAsStyle(upload, given.get("style"));
  // An address with a query already asks for one size.
  if (widths.length === 0 || query !== undefined || given.has("srcset")) return { ...shape, loading: "lazy" };
  const candidate = (w: number): string =>
    `${urls.upload(weblog, upload.name, { w: w < upload.width ? w : null, v: versionOf(upload) })} ${w}w`;
  const shown = Math.min(size?.width ?? upload.width, COLUMN);
  return {
    ...shape,
    srcset: [...widths, ...(widths.includes(WIDEST_COPY) ? [] : [upload.width])].map(candidate).join(", "),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
    loading: "lazy",
  };
}

/** Nothing where the writer sized it by a style or a percentage, which a size in pixels would distort. */
function shownSize(
  upload: SizedUpload,
  sentWidth: number,
  given: Attributes,
): { width: number; height: number } | undefined {
  const [width, height] = ["width", "height"].map((name) => Number(given.get(name)?.replace(/px$/, "") ?? 0));
  if (Number.isNaN(width) || Number.isNaN(height) || /width|height/.test(given.get("style") ?? ""))
    return undefined;
  const scale = width ? width / upload.width : height ? height / upload.height : sentWidth / upload.width;
  return { width: Math.round(upload.width * scale), height: Math.round(upload.height * scale) };
}

/** Keeps room for a picture whose size is the writer's. */
const shapeAsStyle = ({ width, height }: SizedUpload, style = ""): AttributeChanges =>
  style.includes("aspect-ratio") ? {} : { style: `aspect-ratio:auto ${width}/${height};${style}` };
