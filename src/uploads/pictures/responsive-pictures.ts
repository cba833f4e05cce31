import { decodeHTMLAttribute } from "entities/decode";
import { sql } from "../../platform/database/sql.js";
import { escapeHtml } from "../../platform/html/escape.js";
import type { Parts } from "../../platform/parts.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { versionOf, type Upload } from "../upload.js";
import { uploadNameIn } from "../uses.js";
import { smallerWidths, WIDEST_COPY } from "./sizes.js";

// The HTML is the sanitiser's: every attribute is in double quotes, and no value holds `"`, `<` or `>`.
const PICTURE = /<img( [^<>]*?)\s?\/?>/g;
const ATTRIBUTE = / ([\w-]+)(?:="([^"]*)")?/g;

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
  const folder = parts.urls.upload(weblog, "");
  if (!html.includes(folder)) return html;
  const names = new Map<string, string>();
  for (const [, written = ""] of html.matchAll(PICTURE)) {
    const source = written.includes(folder)
      ? decodeHTMLAttribute(attributesOf(written).get("src") ?? "")
      : "";
    // An address with a query already asks for one size.
    const name = source && !source.includes("?") && uploadNameIn(parts, weblog, source);
    if (name && names.set(written, name).size >= MOST_PICTURES) break;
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
  return html.replace(PICTURE, (tag, written: string) => {
    const upload = uploads.get(names.get(written) ?? "");
    if (!upload || ++count > MOST_PICTURES) return tag;
    const given = attributesOf(written);
    const added = Object.entries(additions(parts, weblog, upload, given))
      .filter(([name]) => !given.has(name))
      .map(([name, value]) => ` ${name}="${escapeHtml(String(value))}"`);
    return `<img${written}${added.join("")} />`;
  });
}

const attributesOf = (written: string): Attributes =>
  new Map([...written.matchAll(ATTRIBUTE)].map(([, name = "", value = ""]) => [name, value]));

function additions({ urls }: Parts, weblog: Weblog, upload: SizedUpload, given: Attributes): object {
  const size = shownSize(upload, given);
  const widths = smallerWidths(upload);
  if (widths.length === 0 || given.has("srcset")) return { ...size, loading: "lazy" };
  const candidate = (w: number): string =>
    `${urls.upload(weblog, upload.name, { w: w < upload.width ? w : null, v: versionOf(upload) })} ${w}w`;
  const shown = Math.min(size?.width ?? upload.width, COLUMN);
  return {
    ...size,
    srcset: [...widths, ...(widths.includes(WIDEST_COPY) ? [] : [upload.width])].map(candidate).join(", "),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
    loading: "lazy",
  };
}

/** Nothing where the writer sized it by a style or a percentage, which a size in pixels would distort. */
function shownSize(upload: SizedUpload, given: Attributes): { width: number; height: number } | undefined {
  const [width, height] = ["width", "height"].map((name) => Number(given.get(name)?.replace(/px$/, "") ?? 0));
  if (Number.isNaN(width) || Number.isNaN(height) || /width|height/.test(given.get("style") ?? ""))
    return undefined;
  const scale = width ? width / upload.width : height ? height / upload.height : 1;
  return { width: Math.round(upload.width * scale), height: Math.round(upload.height * scale) };
}
