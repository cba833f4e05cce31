import { refuse } from "../../platform/errors.js";
import { groupBy } from "../../platform/lists.js";
import { textAsHtml } from "../../platform/syndication/read/texts.js";
import { decodeText } from "../../platform/xml/decode.js";
import type { Body, IncomingComment } from "../incoming.js";
import { listIn, objectIn, parseJson, stringIn, type Loose } from "../reading/json.js";
import { dateOf } from "../reading/values.js";
import { withLeadingPicture } from "./embeds.js";
import { editorDocumentHtml } from "./ghost-documents.js";
import type { PlainEntry, WholeFile } from "./whole-file.js";

type Lookup = (key: unknown) => Loose[];

// People and converters write these files too.
const keyword = (value: unknown): string => stringIn(value).trim().toLowerCase();

/** The export of any version of Ghost, which is a dump of its tables. */
export function readGhost(bytes: Buffer): WholeFile {
  // Ghost writes this where its own address was.
  const top = objectIn(parseJson(decodeText(bytes).replaceAll("__GHOST_URL__", "")));
  const data = objectIn(objectIn(listIn(top.db)[0] ?? top).data);
  if (!Array.isArray(data.posts)) throw refuse("invalid", "import.otherJson");

  function index(table: string, column: string): Lookup {
    const rows = listIn(data[table]).map(objectIn);
    rows.sort((a, b) => Number(a.sort_order ?? 0) - Number(b.sort_order ?? 0));
    const groups = groupBy(rows, (row) => stringIn(row[column]));
    return (key) => groups.get(stringIn(key)) ?? [];
  }
  const tags = index("tags", "id");
  const users = index("users", "id");
  const members = index("members", "id");
  const tagsOf = index("posts_tags", "post_id");
  const authorsOf = index("posts_authors", "post_id");
  const metaOf = index("posts_meta", "post_id");
  const commentsOf = index("comments", "post_id");

  const entries = data.posts.map(objectIn).map((post): PlainEntry => {
    const slug = stringIn(post.slug);
    const status = keyword(post.status);
    const authorIds = authorsOf(post.id).map((link) => link.author_id);
    const authors = (authorIds.length > 0 ? authorIds : [post.author_id]).flatMap(users);
    // A tag that begins with # is for the theme, and readers never saw it.
    const shown = tagsOf(post.id)
      .flatMap((link) => tags(link.tag_id))
      .map((tag) => ({ name: stringIn(tag.name), description: stringIn(tag.description) }))
      .filter(({ name }) => name && !name.startsWith("#"));
    return {
      key: `ghost ${stringIn(post.uuid) || `${stringIn(post.id)} ${slug}`}`,
      feedId: stringIn(post.id),
      kind: keyword(post.type) === "page" || post.page === true || post.page === 1 ? "page" : "post",
      status: status === "published" || status === "scheduled" ? "published" : "draft",
      isRestricted: status === "sent" || (keyword(post.visibility) || "public") !== "public",
      title: stringIn(post.title),
      anchor: slug,
      byline: authors.map(({ name }) => stringIn(name)).join(", "),
      publishedAt: dateOf(stringIn(post.published_at)),
      createdAt: dateOf(stringIn(post.created_at)),
      updatedAt: dateOf(stringIn(post.updated_at)),
      category: shown[0] && [shown[0]],
      tags: shown.slice(1).map(({ name }) => name),
      addresses: [`/${slug}/`],
      body: bodyOf({ ...metaOf(post.id)[0], ...post }),
      comments: commentsOf(post.id)
        .filter((comment) => keyword(comment.status) !== "deleted")
        .map((comment) => commentOf(comment, members(comment.member_id)[0] ?? {})),
    };
  });
  return { entries, lists: [{ address: "/rss/", format: "rss" }] };
}

function bodyOf(post: Loose): Body {
  const markdown = stringIn(post.markdown);
  const text =
    markdown || stringIn(post.html) || editorDocumentHtml(post) || textAsHtml(stringIn(post.plaintext));
  const alt = stringIn(post.feature_image_alt);
  const caption = stringIn(post.feature_image_caption);
  return {
    format: markdown ? "markdown" : "html",
    summary: textAsHtml(stringIn(post.custom_excerpt)),
    text: withLeadingPicture(text, stringIn(post.feature_image ?? post.image), alt, caption),
  };
}

const commentOf = (comment: Loose, member: Loose): IncomingComment => ({
  key: `ghost ${stringIn(comment.id)}`,
  parentKey: comment.parent_id ? `ghost ${stringIn(comment.parent_id)}` : undefined,
  kind: "comment",
  name: stringIn(member.name),
  email: stringIn(member.email),
  url: "",
  content: stringIn(comment.html),
  isHtml: true,
  postedAt: dateOf(stringIn(comment.created_at)),
  status: keyword(comment.status) === "published" ? "approved" : "pending",
});
