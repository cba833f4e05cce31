import type sanitizeHtml from "sanitize-html";

const words = (list: string): string[] => list.trim().split(/\s+/);

const inlineTags = words(
  "a abbr acronym b bdi br cite code del em i ins kbd mark q s small span strong sub sup u",
);
const proseTags = [...inlineTags, ...words("blockquote dd dl dt li ol p pre ul")];
const articleTags = [
  ...proseTags,
  ...words(`address article aside audio bdo big caption center col colgroup details dfn div figcaption figure font
    footer h1 h2 h3 h4 h5 h6 header hr img picture rp rt ruby samp section source strike summary table tbody td tfoot
    th thead time tr track tt var video wbr`),
];

const articleAttributes = {
  a: words("href name rel target hreflang download"),
  img: words("src srcset sizes alt width height loading decoding"),
  audio: words("src controls loop muted preload"),
  video: words("src controls loop muted preload poster width height playsinline"),
  source: words("src srcset sizes type media"),
  track: words("src kind srclang label default"),
  ol: words("start reversed type"),
  li: ["value"],
  td: words("colspan rowspan headers"),
  th: words("colspan rowspan headers scope abbr"),
  col: ["span"],
  colgroup: ["span"],
  blockquote: ["cite"],
  q: ["cite"],
  time: ["datetime"],
  details: ["open"],
};

// Values may call colour and length functions, but not url(); nothing may be positioned over the page.
const styleValue = [/^(?!.*(?:url|image|expression|attr)[\w-]*\s*\()[\w\s#%.,()'"/+-]{1,200}$/i];
const safeStyles =
  words(`color background-color background text-align text-decoration text-indent text-transform
  font-family font-size font-style font-variant font-weight line-height letter-spacing white-space vertical-align
  width height max-width min-width max-height aspect-ratio object-fit float clear display direction list-style-type
  border border-top border-right border-bottom border-left border-color border-style border-width border-radius
  border-collapse margin margin-top margin-right margin-bottom margin-left padding padding-top padding-right
  padding-bottom padding-left`);

const links = {
  allowedSchemes: words("http https mailto tel ftp"),
  allowedSchemesByTag: { img: words("http https data") },
};

const strangersLink: sanitizeHtml.Transformer = (tagName, { href, title }) => ({
  tagName,
  attribs: { ...(href && { href }), ...(title && { title }), rel: "nofollow ugc" },
});

/** What may stay in HTML, by who wrote it. */
export const policies = {
  /** A blogger's entry. */
  entry: {
    ...links,
    allowedTags: [...articleTags, "iframe"],
    allowedAttributes: {
      ...articleAttributes,
      "*": words("class id style title lang dir align role aria-label aria-hidden aria-describedby"),
      font: words("color face size"),
      iframe: words("src width height allowfullscreen loading sandbox"),
    },
    allowedStyles: { "*": Object.fromEntries(safeStyles.map((name) => [name, styleValue])) },
    transformTags: {
      iframe: (tagName, attribs) => ({
        tagName,
        attribs: { ...attribs, sandbox: "allow-scripts allow-same-origin allow-popups allow-presentation" },
      }),
    },
    exclusiveFilter: ({ tag, attribs }) => tag === "iframe" && !/^https:\/\//i.test(attribs.src ?? ""),
  },
  /** An article from another site. */
  outside: {
    ...links,
    allowedTags: articleTags,
    allowedAttributes: { ...articleAttributes, "*": words("title lang dir") },
    transformTags: { a: strangersLink },
  },
  comment: {
    ...links,
    allowedTags: proseTags,
    allowedAttributes: { a: words("href title rel"), abbr: ["title"] },
    transformTags: { a: strangersLink },
  },
  /** A line, such as a weblog's description. */
  inline: { ...links, allowedTags: inlineTags, allowedAttributes: { a: ["href"], "*": words("title lang") } },
} satisfies Record<string, sanitizeHtml.IOptions>;

export type Policy = keyof typeof policies;
