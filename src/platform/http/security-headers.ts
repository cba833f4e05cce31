import type { Parts } from "../parts.js";

const everywhere = {
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin-when-cross-origin",
};

/** For Platen's own public pages, such as the front page. */
export const sitePageHeaders = {
  ...everywhere,
  "Content-Security-Policy": [
    "default-src 'self'",
    "img-src * data: blob:",
    "media-src * blob:",
    "frame-src 'self' https:",
    "style-src 'self' 'unsafe-inline'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; "),
};

export const editorHeaders = { ...sitePageHeaders, "X-Frame-Options": "DENY", "Cache-Control": "no-store" };

/** For whatever is not a page and must never act as one: feeds, uploads, a theme's files. */
export const inertHeaders = { ...everywhere, "Content-Security-Policy": "sandbox" };

/**
 * For whatever a blogger's template made. `'self'` would also allow uploads and templates as scripts,
 * so the two folders of installed scripts are named instead.
 */
export function weblogHeaders({ urls }: Parts, { trusted }: { trusted: boolean }): Record<string, string> {
  if (trusted) return everywhere;
  const scripts = ["/assets/weblog/", "/themes/"].map((path) => urls.absolute(urls.path(path))).join(" ");
  return {
    ...everywhere,
    "Content-Security-Policy": `script-src ${scripts}; object-src 'none'; base-uri 'none'; form-action 'self'`,
  };
}
