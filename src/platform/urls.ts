import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "./paths.js";

export type Query = Record<string, string | number | boolean | null | undefined>;
export type FeedFormat = "rss" | "atom" | "json";

interface Handled {
  handle: string;
}

const encode = (text: string): string =>
  encodeURIComponent(text).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);

// Most texts need no encoding, and a page holds many addresses.
const segment = (text: string): string => (/^[\w.-]*$/.test(text) ? text : encode(text));
const queryValue = (text: string): string =>
  /^[\w./-]*$/.test(text) ? text : encode(text).replaceAll("%2F", "/");

function queryString(query: Query | undefined): string {
  let text = "";
  for (const name in query) {
    const value = query[name];
    if (value === undefined || value === null || value === "") continue;
    text += `${text ? "&" : "?"}${name}=${queryValue(String(value))}`;
  }
  return text;
}

/** Every address of the site. They are paths that include `BASE_PATH`; `absolute` adds the origin. */
export class Urls {
  /** Stands in for `site.absoluteUrl` until that is set. */
  listeningOrigin = "";
  private readonly assetVersions = new Map<string, string>();
  private parsed = { from: "", origin: "" };

  constructor(
    readonly basePath: string,
    private readonly absoluteUrl: () => string,
  ) {}

  get origin(): string {
    const from = this.absoluteUrl() || this.listeningOrigin;
    if (from !== this.parsed.from) this.parsed = { from, origin: new URL(from).origin };
    return this.parsed.origin;
  }

  absolute(path: string): string {
    return this.origin + path;
  }

  /** A fixed address, such as `/login`. */
  path(path: string, query?: Query): string {
    return this.basePath + path + queryString(query);
  }

  /** A page of a weblog's editor, such as `entries/new`. */
  editor(weblog: Handled, page: string, query?: Query): string {
    return this.path(`/editor/weblogs/${weblog.handle}/${page}`, query);
  }

  /** A file under `dist/assets`, with a version that lets browsers keep it for good. */
  asset(name: string): string {
    let version = this.assetVersions.get(name);
    if (version === undefined) {
      const file = packagePath("dist/assets", name);
      version = existsSync(file) ? fileVersion(file) : "";
      this.assetVersions.set(name, version);
    }
    return this.path(`/assets/${name}`, { v: version });
  }

  themeFile(theme: string, file: string, version?: string): string {
    return this.path(`/themes/${segment(theme)}/${file.split("/").map(segment).join("/")}`, { v: version });
  }

  weblog(weblog: Handled, query?: Query): string {
    return this.path(`/page/${weblog.handle}`, query);
  }

  /** An archive (`20260105`, `202601`), a template's link, or `search`. */
  weblogPage(weblog: Handled, name: string, query?: Query): string {
    return this.path(`/page/${weblog.handle}/${segment(name)}`, query);
  }

  entry(weblog: Handled, anchor: string, query?: Query): string {
    return this.path(`/page/${weblog.handle}/entry/${segment(anchor)}`, query);
  }

  tag(weblog: Handled, tag: string, query?: Query): string {
    return this.path(`/page/${weblog.handle}/tags/${segment(tag)}`, query);
  }

  author(weblog: Handled, username: string, query?: Query): string {
    return this.path(`/page/${weblog.handle}/authors/${segment(username)}`, query);
  }

  /** Without a weblog, the whole site's. */
  feed(format: FeedFormat, weblog?: Handled, query?: Query): string {
    return this.path(weblog ? `/${format}/${weblog.handle}` : `/${format}`, query);
  }

  upload(weblog: Handled, name: string, query?: Query): string {
    return this.path(`/resources/${weblog.handle}/${segment(name)}`, query);
  }

  trackback(weblog: Handled, anchor: string): string {
    return this.path(`/trackback/${weblog.handle}/${segment(anchor)}`);
  }
}

export const fileVersion = (file: string): string =>
  createHash("sha1").update(readFileSync(file)).digest("hex").slice(0, 10);
