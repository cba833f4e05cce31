import { escapeText } from "../../platform/html/escape.js";
import { embedded, figure, picture, shortcodeAttributes } from "./embeds.js";

const RAW = /\{%-? ?raw ?-?%\}\n?([^]*?)(?:\{%-? ?endraw ?-?%\}\n?|$)/;
const CODE_OR_TAG =
  /^(```|~~~)[^]*?(?:^\1|(?![^]))|`[^`\n]*`|\{%-?([^{}]*?)-?%\}|\{\{[<%]?([^{}]*?)[>%]?\}\}/gm;

/** Writes out the common tags of Jekyll and Hugo. Others stay as typed, and `unknown` names the first of them. */
export function withoutGeneratorTags(typed: string): { text: string; unknown: string | undefined } {
  let unknown: string | undefined;
  const replace = (whole: string, _fence: string, liquid?: string, other?: string): string => {
    const tag = (liquid ?? other)?.trim();
    const written = tag === undefined ? whole : writtenOut(tag);
    if (written === undefined) unknown ??= whole.slice(0, 60);
    return written ?? whole;
  };
  const pieces = typed
    .split(RAW)
    .map((piece, index) => (index % 2 ? piece : piece.replace(CODE_OR_TAG, replace)));
  return { text: pieces.join(""), unknown };
}

function writtenOut(tag: string): string | undefined {
  const [name = "", argument = ""] = tag.split(/\s+/);
  const unquoted = (text: string): string => text.replace(/^["']|["']$/g, "");
  const { src, alt, caption, title, id } = shortcodeAttributes(tag);
  if (/^site\.(base)?url$/.test(name)) return "";
  if (/^["'][^|]*\| ?(relative_url|absolute_url|prepend: ?site)/.test(tag))
    return unquoted(tag.split("|")[0]?.trim() ?? "");
  if (name === "highlight") return `\`\`\`${unquoted(argument)}`;
  if (/^(endhighlight|\/ ?highlight)$/.test(tag)) return "```";
  // An entry is also known by the name of its file.
  if (/^(post_url|link|ref|relref)$/.test(name)) {
    const target = unquoted(argument);
    return /\.(?!md|markdown)\w+$/.test(target) && name === "link"
      ? `/${target}`
      : name === "post_url"
        ? `${target}.md`
        : target;
  }
  if (name === "figure" && src) return figure(picture(src, alt), escapeText(caption ?? title ?? ""));
  if (name === "youtube") return embedded(`https://youtu.be/${id ?? unquoted(argument)}`);
  if (name === "vimeo") return embedded(`https://vimeo.com/${id ?? unquoted(argument)}`);
  return undefined;
}
