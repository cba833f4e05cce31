import { hash } from "node:crypto";
import { relinkPage } from "../../formatting/relink.js";
import { publicPage } from "../../platform/http/public-routes.js";
import { inertHeaders } from "../../platform/http/security-headers.js";
import type { Parts } from "../../platform/parts.js";
import { keyForFeeds, weblogReaders } from "../../weblogs/readers.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { readableAccents } from "./accent.js";
import { appearanceOf } from "./appearance.js";

const versionOf = (css: string): string => hash("sha1", css).slice(0, 10);

const cssOf = ({ urls }: Parts, weblog: Weblog): string =>
  relinkPage(urls, appearanceOf(weblog).css, "text/css");

function accentStyle(accent: string): string {
  const { light, dark } = readableAccents(accent);
  return `<style>:root{--accent:${light};--on-accent:#fff}@media (prefers-color-scheme:dark){:root{--accent:${dark};--on-accent:#111}}</style>\n`;
}

/** For a page's head. The extra CSS is a file of its own, so that nothing in it can become markup. */
export function appearanceTags(parts: Parts, weblog: Weblog): string {
  const { urls } = parts;
  const { accent } = appearanceOf(weblog);
  const css = cssOf(parts, weblog);
  const link =
    css && `<link rel="stylesheet" href="${urls.inWeblog(weblog, "styles", "", { v: versionOf(css) })}">\n`;
  return (accent && accentStyle(accent)) + link;
}

export const extraCss = publicPage({
  path: "/styles/:handle",
  gate: weblogReaders,
  keyFor: keyForFeeds,
  query: ["v"],
  respond({ parts, weblog, query }) {
    const css = cssOf(parts, weblog);
    const lifetime = query.v === versionOf(css) ? "max-age=31536000, immutable" : "no-cache";
    return {
      type: "text/css; charset=utf-8",
      body: css,
      headers: { ...inertHeaders, "Cache-Control": lifetime },
    };
  },
});
