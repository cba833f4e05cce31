import { posix } from "node:path";
import { changeSourceLinks } from "../../formatting/source-links.js";
import { lateSources } from "../../platform/html/adapting/late-sources.js";
import { changeTags, type AttributeChanges, type Tag } from "../../platform/html/tags.js";
import { inLanes } from "../../platform/lanes.js";
import { extensionOf } from "../../uploads/file-names.js";
import { knownExtensions } from "../../uploads/file-types.js";
import { uploadNameIn } from "../../uploads/uses.js";
import type { Body, IncomingEntry } from "../incoming.js";
import { oldAddressOf } from "../old-addresses.js";
import { percentDecoded } from "../reading/values.js";
import type { Files } from "./files.js";
import { hostOf, type Plan } from "./plan.js";
import type { Run } from "./run.js";

export const FETCH_LANES = 4;

const NOWHERE = "http://old.invalid";
/** Where the blog services keep their users' pictures. */
const PICTURE_HOST = /\.(bp\.blogspot|googleusercontent|files\.wordpress|wp)\.com$/;

const LINKING_TAGS = ["a", "img", "audio", "video", "source"];
// Most entries have no link, and then need not be parsed.
const HAS_LINK = /(?:href|src|poster|data-original|data-lazy)\s*=/i;

type Replace = (link: string, isPicture: boolean) => string | undefined;
type Context = Pick<IncomingEntry, "base" | "folder">;

/** Makes what an imported entry links to point at its new place. */
export interface Relinker {
  text(text: string, format: Body["format"], context: Context): Promise<string>;
  /** For an enclosure. */
  address(url: string, context: Context): Promise<string>;
}

function replaceLinks(text: string, format: Body["format"], replace: Replace): string {
  function changesOf({ name: tag, attributes }: Tag): AttributeChanges | undefined {
    const late = lateSources(Object.fromEntries(attributes)).src;
    const changed = ["href", "src", "poster"].flatMap((name) => {
      const link = (name === "src" && late) || attributes.get(name);
      const target = link === undefined ? undefined : replace(link.trim(), tag === "img");
      return target === undefined ? [] : [[name, target] as const];
    });
    // The sizes would still lead to the old site, and we make our own.
    return changed.length > 0 ? { ...Object.fromEntries(changed), srcset: null, sizes: null } : undefined;
  }
  return changeSourceLinks(text, format, {
    inHtml: (html) => (HAS_LINK.test(html) ? changeTags(html, LINKING_TAGS, changesOf) : html),
    inMarkdown: (link, isPicture) => replace(link, isPicture) ?? link,
  });
}

/** For other programs' exports. With `onlyFiles`, links to pages stay as they are. */
export function foreignRelinker(run: Run, plan: Plan, files: Files, { onlyFiles = false } = {}): Relinker {
  const { parts, weblog, options } = run;

  async function targetOf(
    link: string,
    isPicture: boolean,
    { base, folder }: Context,
  ): Promise<string | undefined> {
    const url = link && !link.startsWith("#") ? URL.parse(link, base ?? (options.oldSite || NOWHERE)) : null;
    if (!url || !/^https?:$/.test(url.protocol) || (onlyFiles && uploadNameIn(parts, weblog, link)))
      return undefined;
    const isRelative = !/^(https?:)?\/\//i.test(link);
    const isReachable = url.origin !== NOWHERE;
    const isOwn = isRelative || plan.hosts.has(hostOf(url));
    const path = percentDecoded(url.pathname);

    if (isOwn && !isPicture && !onlyFiles) {
      const address = /\.(md|markdown)$/.test(path)
        ? `/${posix.basename(path.replace(/\/index\.md$/, ".md")).replace(/\.\w+$/, ".md")}`
        : url.href;
      const anchor = plan.anchorByOldAddress.get(oldAddressOf(address) ?? "");
      if (anchor) return parts.urls.entry(weblog, anchor) + url.hash;
    }
    const isFile = isPicture || knownExtensions.includes(extensionOf(path));
    const isOwnFile = isFile && (isOwn || PICTURE_HOST.test(url.host));
    const isBeside = folder !== undefined && isRelative && !link.startsWith("/");
    const file =
      isOwnFile &&
      files.inArchive(isBeside ? posix.join(folder, percentDecoded(link.replace(/[?#].*/, ""))) : path);
    const mayFetch = options.fetchPictures && isReachable && (isPicture || isOwnFile);
    const name = file ? await files.copy(file) : mayFetch ? await files.fetch(url) : undefined;
    if (name) return parts.urls.upload(weblog, name);
    if (isPicture && !isReachable && !file && !onlyFiles)
      run.reporter.add("skipped", link, { key: "import.skip.notInArchive" });
    return isRelative && isReachable && !onlyFiles ? url.href : undefined;
  }

  return {
    address: async (url, context) => (await targetOf(url, false, context)) ?? url,
    async text(text, format, context) {
      const links = new Map<string, boolean>();
      replaceLinks(
        text,
        format,
        (link, isPicture) => void links.set(link, isPicture || links.get(link) === true),
      );
      const targets = new Map<string, string>();
      await inLanes(links, options.fetchPictures ? FETCH_LANES : 1, async ([link, isPicture]) => {
        const target = await targetOf(link, isPicture, context);
        if (target !== undefined) targets.set(link, target);
      });
      return targets.size === 0 ? text : replaceLinks(text, format, (link) => targets.get(link));
    },
  };
}
