import { decodeHTMLAttribute } from "entities/decode";
import { escapeHtml } from "./escape.js";

const TAG_WITH_LINKS = /<(?:a|img|audio|video|source|track|iframe|blockquote|q) [^<>]*>/g;
const LINK = / (href|src|poster|cite|srcset)="([^"]*)"/g;

/** Resolves the links in sanitised HTML, whose attributes are always quoted and escaped, against `base`. */
export function absoluteLinks(html: string, base: string): string {
  const resolve = (link: string): string => URL.parse(link, base)?.href ?? link;
  const rewrite = (whole: string, name: string, value: string): string => {
    if (name !== "srcset" && /^[a-z]+:/i.test(value)) return whole;
    const link = decodeHTMLAttribute(value);
    const resolved =
      name === "srcset"
        ? link.replace(/(^|, )(\S+)/g, (_, gap: string, url: string) => gap + resolve(url))
        : resolve(link);
    return ` ${name}="${escapeHtml(resolved)}"`;
  };
  return html.replace(TAG_WITH_LINKS, (tag) => tag.replace(LINK, rewrite));
}
