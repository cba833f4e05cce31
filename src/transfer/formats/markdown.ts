import { posix } from "node:path";
import { DateTime } from "luxon";
import { LARGEST_ENTRY } from "../../entries/entry-input.js";
import { message, Refusal } from "../../platform/errors.js";
import { decodeText } from "../../platform/xml/decode.js";
import { filedUnder, skipped, type Item, type Reader, type ReadOptions } from "../incoming.js";
import { bytesOf, type BundleFile } from "../reading/bundle.js";
import { objectIn, stringIn, type Loose } from "../reading/json.js";
import { asContentType, tidyText } from "../reading/text.js";
import { dateOf } from "../reading/values.js";
import { withLeadingPicture } from "./embeds.js";
import { splitFrontMatter } from "./front-matter.js";
import { withoutGeneratorTags } from "./generator-tags.js";

const NOT_CONTENT =
  /^([^/]+\/)?(_site|_layouts|_includes|archetypes|layouts|public|themes|vendor|\.github)\//;
const POSTS_FOLDER = /(^|\/)(_posts|_drafts|posts?|blog)\//;
const DATED_NAME = /^(\d{4}-\d\d?-\d\d?)-(.+)/;

export const isMarkdownFile = ({ path }: BundleFile): boolean =>
  (/\.(md|markdown|mdown|mkdn?)$/i.test(path) || /(^|\/)_(posts|drafts)\/.*\.html$/.test(path)) &&
  (!NOT_CONTENT.test(path) || /(^|\/)(content|_posts)\//.test(path.replace(/themes\/.*/, "")));

/** Markdown files with front matter, as Jekyll and Hugo keep them. */
export const markdownReader = (files: BundleFile[], options: ReadOptions): Reader => ({
  format: "markdown",
  name: files[0]?.path ?? "",
  async *read() {
    for (const file of files) {
      try {
        const bytes = await bytesOf(file, LARGEST_ENTRY);
        yield* itemsOf(file.path, tidyText(decodeText(bytes, asContentType(options.encoding))), options.zone);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        yield { type: "skipped", name: file.path, reason: error.reason };
      }
    }
  },
});

/** A list, or words on one line: Jekyll parts them by spaces, people also by commas. */
const namesIn = (value: unknown): string[] =>
  (Array.isArray(value)
    ? value.map(stringIn)
    : stringIn(value).split(stringIn(value).includes(",") ? "," : " ")
  )
    .map((name) => name.trim())
    .filter(Boolean);

/** Whether a date such as 01/02/2024 could also begin with its day. */
function isAmbiguous(date: string): boolean {
  const [, month = 0, day = 0] = /^(\d\d?)\/(\d\d?)\//.exec(date)?.map(Number) ?? [];
  return month !== day && Math.max(month, day) <= 12;
}

function* itemsOf(path: string, content: string, zone: string): Generator<Item> {
  const { dir, name: stem, ext } = posix.parse(path);
  // A page bundle is named by its folder.
  const name = stem === "index" ? posix.basename(dir) : stem;
  const [, day, undated = name] = DATED_NAME.exec(name) ?? [];
  const { fields, text: typed } = splitFrontMatter(content) ?? {
    fields: day ? ({} as Loose) : undefined,
    text: content,
  };
  if (!fields) return yield skipped(path, "import.skip.noFrontMatter");
  if (stem === "_index" || (stem === "index" && !typed.trim()))
    return yield skipped(path, "import.skip.listPage");

  const field = (...names: string[]): string =>
    names.map((each) => stringIn(fields[each]).trim()).find(Boolean) ?? "";
  const is = (flag: string): boolean => /^(true|yes|on|y|1)$/i.test(field(flag));
  const isNot = (flag: string): boolean => /^(false|no|off|n|0)$/i.test(field(flag));
  const written = field("publishdate", "date", "pubdate");
  const publishedAt = dateOf(written, zone) ?? dateOf(day, zone);
  if (written && !dateOf(written, zone))
    yield { type: "note", name: path, reason: message("import.note.badDate", { written }) };
  else if (isAmbiguous(written))
    yield { type: "note", name: path, reason: message("import.note.monthFirst", { written }) };
  const { text, unknown } = withoutGeneratorTags(typed);
  if (unknown)
    yield { type: "note", name: path, reason: message("import.note.unknownTag", { tag: unknown }) };

  const slug = field("slug") || undated;
  const categories = [
    ...(field("category") ? [field("category")] : namesIn(fields.category)),
    ...namesIn(fields.categories),
  ];
  const isPage =
    field("type") === "page" || field("layout") === "page" || (!publishedAt && !POSTS_FOLDER.test(path));
  const isDraft = is("draft") || isNot("published") || /(^|\/)_drafts\//.test(path);
  const section = /(?:^|\/)content(\/.*|$)/.exec(stem === "index" ? posix.dirname(dir) : dir)?.[1] ?? "";
  const dayPath =
    publishedAt && DateTime.fromISO(/^[\d-]{10}/.exec(written)?.[0] ?? day ?? "").toFormat("yyyy/MM/dd");
  const dated = [dayPath, [...categories, dayPath].join("/")].flatMap((start) => [
    `/${start}/${slug}.html`,
    `/${start}/${slug}/`,
  ]);
  const own = field("permalink", "url");
  const [author] = [fields.author ?? fields.authors].flat();
  const cover =
    field("image", "featured_image", "cover") ||
    stringIn(objectIn(fields.cover ?? fields.image).image ?? objectIn(fields.image).path);
  yield {
    type: "entry",
    entry: {
      key: `markdown ${name} ${day ?? written}`,
      // Converters from WordPress write this.
      feedId: field("guid"),
      kind: isPage ? "page" : "post",
      status: isDraft ? "draft" : "published",
      isRestricted: is("private") || field("password") !== "",
      title: field("title") || slug.replace(/[-_]+/g, " "),
      anchor: slug,
      byline: stringIn(author) || stringIn(objectIn(author).name),
      publishedAt,
      updatedAt: dateOf(field("lastmod", "last_modified_at", "updated"), zone),
      ...filedUnder(categories, namesIn(fields.tags ?? fields.tag)),
      ...(isNot("comments") && { allowComments: false }),
      addresses: [
        ...(own ? [own] : day && !section ? dated : [`${section}/${slug}/`]),
        ...namesIn(fields.aliases ?? fields.redirect_from),
        `/${name}.md`,
      ],
      folder: dir,
      body: () => ({
        format: ext === ".html" ? "html" : "markdown",
        summary: field("summary", "excerpt", "description"),
        text: withLeadingPicture(text, cover),
      }),
    },
  };
}
