import type sanitizeHtml from "sanitize-html";
import {
  articleAttributes,
  articleTags,
  drawingAttributes,
  drawingTags,
  formulaAttributes,
  formulaTags,
  frameAttributes,
  inlineTags,
  linkSchemes,
  proseTags,
  safeStyles,
} from "./vocabulary.js";

export type Rules = sanitizeHtml.IOptions & {
  allowedTags: string[];
  allowedAttributes: Record<string, string[]>;
};

const forEach = <Value>(names: string[], value: Value): Record<string, Value> =>
  Object.fromEntries(names.map((name) => [name, value]));

// Values may call colour and length functions, but not url().
const styleValue = [/^(?!.*(?:url|image|expression|attr)[\w-]*\s*\()[\p{L}\w\s#%.,()'"/+-]{1,200}$/iu];
const styles = forEach(safeStyles, styleValue);

/** Without these, words would mean something else: a price that is struck out, a power, a hidden answer. */
const meaningfulStyles = {
  ...forEach(["text-decoration", "text-decoration-line"], [/^line-through$/]),
  "vertical-align": [/^(super|sub)$/],
  "font-style": [/^italic$/],
  "font-weight": [/^(bold|[6-9]00)$/],
  "list-style-type": [/^[a-z-]{1,30}$/],
  direction: [/^(rtl|ltr)$/],
  display: [/^none$/],
};

const common = {
  allowedSchemes: ["http", "https", "mailto", "tel", "ftp"],
  allowedSchemesByTag: { a: linkSchemes, img: ["http", "https", "data"] },
  allowedEmptyAttributes: ["alt", "download", "hidden"],
};

const strangersLink: sanitizeHtml.Transformer = (tagName, { href, title }) => ({
  tagName,
  attribs: { ...(href && { href }), ...(title && { title }), rel: "nofollow ugc" },
});

const anywhere = ["title", "lang", "dir", "hidden", "style"];

/** What may stay in HTML, by who wrote it. */
export const policies = {
  /** A blogger's entry. */
  entry: {
    ...common,
    allowedTags: [...articleTags, "iframe"],
    allowedAttributes: {
      ...articleAttributes,
      "*": [...anywhere, "class", "id", "align", "role", "aria-label", "aria-hidden", "aria-describedby"],
      font: ["color", "face", "size"],
      iframe: frameAttributes,
    },
    allowedStyles: { "*": styles },
  },
  /** An article from another site. */
  outside: {
    ...common,
    allowedTags: articleTags,
    allowedAttributes: { ...articleAttributes, "*": anywhere },
    allowedStyles: { "*": meaningfulStyles },
    transformTags: { a: strangersLink },
  },
  comment: {
    ...common,
    allowedTags: proseTags,
    allowedAttributes: {
      a: ["href", "rel"],
      ol: ["start", "reversed", "type"],
      li: ["value"],
      ...forEach(["blockquote", "q"], ["cite"]),
      "*": ["title", "lang", "dir"],
    },
    transformTags: { a: strangersLink },
  },
  /** A line, such as a weblog's description. */
  inline: { ...common, allowedTags: inlineTags, allowedAttributes: { a: ["href"], "*": ["title", "lang"] } },
} satisfies Record<string, Rules>;

export type Policy = keyof typeof policies;

const formulaStyles = {
  ...styles,
  ...forEach(["math-depth", "math-style", "math-shift", "left", "right", "bottom"], styleValue),
  transform: [/^scaleX\(-1\)$/],
};

/** A policy's rules for HTML with formulas or drawings. They are apart because long lists slow each call. */
export function withFormulasAndDrawings(policy: Policy): Rules {
  const rules: Rules = policies[policy];
  return {
    ...rules,
    // The HTML has been written anew by then, with each name in its right case.
    parser: { lowerCaseTags: false, lowerCaseAttributeNames: false },
    allowedTags: [...rules.allowedTags, ...formulaTags, ...drawingTags],
    allowedAttributes: {
      ...rules.allowedAttributes,
      ...forEach(formulaTags, [...formulaAttributes, "style"]),
      ...forEach(drawingTags, drawingAttributes),
    },
    allowedStyles: { ...rules.allowedStyles, ...forEach(formulaTags, formulaStyles) },
    ...(policy !== "entry" && { allowedClasses: forEach(formulaTags, [/^tml-|^(up|down)strike$|^sout$/]) }),
  };
}
