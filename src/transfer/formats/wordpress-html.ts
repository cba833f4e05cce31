import { decodeHTML } from "entities/decode";
import { LARGEST_ENTRY } from "../../entries/entry-input.js";
import { escapeHtml, escapeText } from "../../platform/html/escape.js";
import { embedded, figure, picture, shortcodeAttributes } from "./embeds.js";
import { withImpliedParagraphs } from "./paragraphs.js";

export interface Attachment {
  url: string;
  alt: string;
  caption: string;
  order: number;
}

/** The media library: a file by its id, and those attached to the post at hand. */
export interface Library {
  byId(id: string): Attachment | undefined;
  attached: Attachment[];
}

const NAMES = "wp_caption|caption|gallery|audio|video|embed|youtube|vimeo|sourcecode|code";
const CODE_OR_SHORTCODE = new RegExp(
  String.raw`<(pre|code)\b[^]*?(?:</\1>|$)|\[(\[?)(${NAMES})(?=[\s=\]])([^[\]]*)\](?:((?:(?!\[\3[\s=\]])[^]){0,100000}?)\[/\3\])?(\]?)`,
  "g",
);
const CODE_OR_LONE_ADDRESS = /<(pre|code)\b[^]*?(?:<\/\1>|(?![^]))|^[ \t]*(https?:\/\/[^\s<>"]+)[ \t]*$/gm;
const BLOCK_COMMENT = /<!-- \/?wp:[^]*?(?:-->\n?|$)/g;

/** A post's content as WordPress would show it, as far as that needs no plugin and no running WordPress. */
export function wordpressHtml(content: string, library: Library): string {
  const hasBlocks = content.includes("<!-- wp:");
  // A gallery multiplies the text. Past this, the entry is too large anyway.
  let room = LARGEST_ENTRY;
  const html = content
    .replace(BLOCK_COMMENT, "")
    .replace(/<!--(nextpage|noteaser)-->/g, "")
    .replace(CODE_OR_LONE_ADDRESS, (whole, _code, url?: string) => (url ? embedded(decodeHTML(url)) : whole))
    .replace(
      CODE_OR_SHORTCODE,
      (
        whole,
        _code,
        escape: string,
        name: string | undefined,
        written: string,
        inner = "",
        after: string,
      ) => {
        if (!name || room < 0) return whole;
        if (escape && after) return whole.slice(1, -1);
        const expanded = expand(name, written, inner as string, library);
        room -= expanded?.length ?? 0;
        return expanded === undefined ? whole : escape + expanded + after;
      },
    );
  return hasBlocks ? html.replace(/\n{3,}/g, "\n\n").trim() : withImpliedParagraphs(html);
}

function expand(name: string, written: string, inner: string, library: Library): string | undefined {
  const attributes = shortcodeAttributes(written);
  if (name === "gallery") return gallery(attributes, library);
  if (name.endsWith("caption")) return inner ? captioned(attributes, inner) : undefined;
  if (name.endsWith("code")) {
    const language = attributes.language ?? attributes.lang;
    const marked = language ? ` class="language-${escapeHtml(language)}"` : "";
    return inner
      ? `<pre><code${marked}>${escapeText(decodeHTML(inner.replace(/^\n|\n$/g, "")))}</code></pre>`
      : undefined;
  }
  const url = /https?:\/\/[^\s"'<>]+/.exec(`${inner} ${written}`)?.[0];
  return url && embedded(decodeHTML(url));
}

function captioned(
  { align = "", width = "", caption }: Record<string, string | undefined>,
  inner: string,
): string {
  const [, shown = inner, words = ""] =
    /^\s*((?:<a [^<>]*>\s*)?<img [^<>]*>(?:\s*<\/a>)?)([^]*)/i.exec(inner) ?? [];
  const classes = /^align\w+$/.test(align) ? `wp-caption ${align}` : "wp-caption";
  const style = /^\d+$/.test(width) ? ` style="width:${width}px;max-width:100%"` : "";
  return figure(shown, caption ?? words.trim(), ` class="${classes}"${style}`);
}

function gallery(
  { ids, include, columns }: Record<string, string | undefined>,
  library: Library,
): string | undefined {
  const listed = (ids ?? include)?.split(",").flatMap((id) => library.byId(id.trim()) ?? []);
  const items = (listed ?? library.attached.toSorted((a, b) => a.order - b.order))
    .filter(({ url }) => /\.(jpe?g|png|gif|webp|avif)$/i.test(url))
    .slice(0, 1000)
    .map(({ url, alt, caption }) => figure(`<a href="${escapeHtml(url)}">${picture(url, alt)}</a>`, caption));
  const count = /^[1-9]$/.test(columns ?? "") ? columns : 3;
  return items.length > 0
    ? `<div class="gallery gallery-columns-${count}">\n${items.join("\n")}\n</div>`
    : undefined;
}
