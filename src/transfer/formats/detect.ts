import { posix } from "node:path";
import { refuse, type Refusal } from "../../platform/errors.js";
import { decodeText } from "../../platform/xml/decode.js";
import { ENTRIES_FILE, FORMAT_NAME, MANIFEST_FILE, type Manifest } from "../export/format.js";
import type { Reader, ReadOptions } from "../incoming.js";
import { headOf, type Bundle, type BundleFile } from "../reading/bundle.js";
import { HEAD_SIZE, tidyText } from "../reading/text.js";
import { bloggerReader } from "./blogger.js";
import { isMarkdownFile, markdownReader } from "./markdown.js";
import { movableTypeReader } from "./movable-type.js";
import { platenReader, readManifest } from "./platen.js";
import { wholeFileReader } from "./whole-file.js";
import { wordpressReader, WordpressSite } from "./wordpress.js";

/** Our own export, whose files are found by their path from the manifest. */
export interface OwnExport {
  manifest: Manifest;
  fileAt(path: string): BundleFile | undefined;
}

export interface Contents {
  readers: Reader[];
  blogrolls: BundleFile[];
  /** The archive's other files, among which entries' pictures may be. */
  media: BundleFile[];
  own?: OwnExport;
}

type Kind = "wordpress" | "blogger" | "movableType" | "ghost" | "feed" | "opml" | "markdown" | "platen";

const MAY_BE_EXPORT = /(\.(xml|wxr|atom|rss|rdf|json|txt|opml|mt|log)|(^|\/)[^./]+)$/i;
const ROOT = /<(?:[\w.-]{1,40}:)?(rss|rdf|feed|opml)[\s>/]/i;

function kindOf(head: string): Kind | undefined {
  if (/^\s*\{/.test(head)) {
    if (head.slice(0, 200).includes(`"${FORMAT_NAME}"`)) return "platen";
    if (/jsonfeed\.org|^\s*\{\s*"items"/.test(head.slice(0, 2000))) return "feed";
    if (/"(db|posts)"\s*:\s*\[|"exported_on"/.test(head)) return "ghost";
    return /"items"\s*:\s*\[/.test(head) ? "feed" : undefined;
  }
  if (/^\s*(---|\+\+\+)[ \t]*\n/.test(head)) return "markdown";
  if (
    /^[\s-]*(AUTHOR|TITLE|DATE|STATUS|BASENAME|(PRIMARY )?CATEGORY):/i.test(head) &&
    /^-----\s*?$/m.test(head)
  )
    return "movableType";
  const root = ROOT.exec(head)?.[1]?.toLowerCase();
  if (root === "opml") return "opml";
  if (
    root === "rss" &&
    /<wp:(wxr_version|post_type|post_id)|xmlns:wp=["']https?:\/\/wordpress\.org\/export/.test(head)
  )
    return "wordpress";
  if (root === "feed" && /schemas\.google\.com\/blogger\/20(18|08\/kind)|blog-\d+\.archive/.test(head))
    return "blogger";
  return root ? "feed" : undefined;
}

function whyForeign(head: string): Refusal {
  if (!head.trim()) return refuse("invalid", "import.empty");
  if (/^\s*[{[]/.test(head)) return refuse("invalid", "import.otherJson");
  if (/<(!doctype html|html|body)\b/i.test(head)) return refuse("invalid", "import.webPage");
  const element = /^\s*</.test(head) && /<([a-z][\w:.-]{0,60})/i.exec(head)?.[1];
  return element ? refuse("invalid", "import.otherXml", { element }) : refuse("invalid", "import.foreign");
}

/** Tells by their content which of a bundle's files hold a weblog. */
export async function findContents({ files, isSingleFile }: Bundle, options: ReadOptions): Promise<Contents> {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const kinds = new Map<BundleFile, Kind | undefined>();
  // The manifest is looked at first, since an export's uploads may be anything.
  const manifests = sorted.filter(({ path }) => posix.basename(path) === MANIFEST_FILE);
  const paths = new Set(files.map(({ path }) => path));
  for (const file of new Set([...manifests.sort((a, b) => a.path.length - b.path.length), ...sorted])) {
    // Whatever an edited or damaged manifest begins with, the WXR file beside it must not pass for the export.
    if (posix.basename(file.path) === MANIFEST_FILE && paths.has(folderOf(file) + ENTRIES_FILE))
      return ownContents(files, file);
    if (!isSingleFile && !MAY_BE_EXPORT.test(file.path)) continue;
    const head = tidyText(decodeText(await headOf(file, HEAD_SIZE)));
    const kind = isSingleFile && isMarkdownFile(file) ? "markdown" : kindOf(head);
    if (kind === "platen") return ownContents(files, file);
    if (isSingleFile && !kind) throw whyForeign(head);
    kinds.set(file, kind);
  }
  const ofKind = (kind: Kind): BundleFile[] => sorted.filter((file) => kinds.get(file) === kind);

  const site = new WordpressSite();
  const readers = [
    ...ofKind("wordpress").map((file) => wordpressReader(file, options, site)),
    // Takeout also holds the comments that its owner left on other blogs.
    ...ofKind("blogger")
      .filter(({ path }) => !/Blogger\/Comments\//.test(path))
      .map((file) => bloggerReader(file, options)),
    ...ofKind("movableType").map((file) => movableTypeReader(file, options)),
    ...ofKind("ghost").map((file) => wholeFileReader("ghost", file, options)),
  ];
  // Beside a fuller export, Markdown files and feeds are a theme's notes or copies of the same entries.
  const pages = isSingleFile ? ofKind("markdown") : sorted.filter(isMarkdownFile);
  const feeds = ofKind("feed").map((file) => wholeFileReader("feed", file, options));
  const hasPages = pages.some(({ path }) => feeds.length === 0 || !/readme/i.test(path));
  if (readers.length === 0) readers.push(...(hasPages ? [markdownReader(pages, options)] : feeds));

  const blogrolls = ofKind("opml");
  if (readers.length + blogrolls.length === 0) throw refuse("invalid", "import.nothingInside");
  return { readers, blogrolls, media: sorted.filter((file) => !kinds.get(file) && !isMarkdownFile(file)) };
}

const folderOf = ({ path }: BundleFile): string => path.slice(0, path.lastIndexOf("/") + 1);

async function ownContents(files: BundleFile[], manifestFile: BundleFile): Promise<Contents> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const own = {
    manifest: await readManifest(manifestFile),
    fileAt: (path: string) => byPath.get(folderOf(manifestFile) + path),
  };
  const entries = own.fileAt(ENTRIES_FILE);
  if (!entries) throw refuse("invalid", "import.partMissing", { name: ENTRIES_FILE });
  return { readers: [platenReader(entries)], blogrolls: [], media: [], own };
}
