import { unescape } from "node:querystring";
import { may, type Actor } from "../platform/actor.js";
import { message, type MessageValues } from "../platform/errors.js";
import type { Notice } from "../platform/http/notices.js";
import type { Parts } from "../platform/parts.js";
import { appearanceOf } from "../themes/appearance/appearance.js";
import { listTemplates } from "../themes/custom/template.js";
import type { Weblog } from "../weblogs/weblog.js";
import { uploadNameIn } from "./uses.js";

const fold = (text: string): string => text.normalize().toLowerCase();

/** As names are looked for in it: decoded, and without comments, but with every line in its place. */
function searchable(text: string): string {
  const pieces = text.split(/(?=\{#)/).map((piece) => {
    const end = piece.startsWith("{#") ? piece.indexOf("#}") : -1;
    return end < 0 ? piece : piece.slice(0, end).replace(/[^\n]+/g, "") + piece.slice(end + 2);
  });
  return fold(
    pieces
      .join("")
      .replaceAll("&amp;", "&")
      .replace(/(%[2-9a-f][\da-f])+/gi, unescape),
  );
}

/** What stands before a file's name: a quote, or the end of a path that a template puts together. */
const NAME_FOLLOWS = /(["']|(["']|\}\})\/)$/;
const OF_A_THEME = /(showtheme\w+|themefile)\([^()]*$/;

/** The line on which a text names one of the weblog's files. */
function lineNaming(text: string, { handle }: Weblog, name: string): number | undefined {
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const start = text.slice(Math.max(0, at - 300), at);
    const isOurs =
      start.endsWith(`resources/${handle}/`) || (NAME_FOLLOWS.test(start) && !OF_A_THEME.test(start));
    if (isOurs && /^($|[\s"')?#>,<])/.test(text.charAt(at + name.length)))
      return text.slice(0, at).split("\n").length;
  }
  return undefined;
}

/** Gives a function that tells where, apart from entries, the weblog uses a file of that name. */
export async function designUses(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
): Promise<(file: string) => Notice[]> {
  const { logo, css } = appearanceOf(weblog);
  const given = weblog.settings["podcast.image"];
  const cover =
    typeof given === "string" ? (given.includes("/") ? uploadNameIn(parts, weblog, given) : given) : "";
  const styles = searchable(css);
  const heading = searchable(weblog.titleHtml + weblog.descriptionHtml);
  const templates = (await listTemplates(parts, weblog)).map((each) => ({
    ...each,
    text: searchable(each.source),
  }));
  const isAdmin = may(actor, weblog, "administer");

  return (file) => {
    const name = fold(file);
    const uses: Notice[] = [];
    const add = (key: string, page: string, values: MessageValues = {}): void => {
      const link = { key: "common.edit", url: parts.urls.editor(weblog, page) };
      uses.push({ ...message(key, { file, ...values }), ...(isAdmin && { link }) });
    };
    if (fold(logo) === name) add("uploads.usedBy.logo", "theme#details");
    if (lineNaming(styles, weblog, name)) add("uploads.usedBy.css", "theme#details");
    if (fold(cover ?? "") === name) add("uploads.usedBy.cover", "settings#podcast");
    if (lineNaming(heading, weblog, name)) add("uploads.usedBy.heading", "settings");
    for (const template of templates) {
      const line = lineNaming(template.text, weblog, name);
      if (line)
        add("uploads.usedBy.template", `templates/${template.id}?line=${line}`, {
          name: template.name,
          line,
        });
    }
    return uses;
  };
}
