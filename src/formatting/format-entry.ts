import type { Parts } from "../platform/parts.js";
import { isWebUrl } from "../platform/validation.js";
import type { Weblog } from "../weblogs/weblog.js";
import { deriveDigest, type Digest } from "./digest.js";
import { acronymSource, bookmarkLinks, htmlFormatted } from "./hooks.js";
import { onlyOffered } from "./plugin-settings.js";
import type { PluginContext } from "./plugins/plugin.js";
import { relinkHtml } from "./relink.js";
import { runFormatJob } from "./run-format-job.js";
import type { Formatted, Source } from "./to-html.js";

/** The safe HTML of an entry and its digest, to be stored with it. */
export async function formatEntry(
  parts: Parts,
  weblog: Weblog,
  typed: Source,
): Promise<Formatted & { digest: Digest }> {
  const source = asOffered(parts, typed);
  const context = await pluginContext(parts, weblog, source.plugins);
  const { summaryHtml, textHtml } = (await runFormatJob({ wanted: "html", source, context })) as Formatted;
  const finish = async (html: string): Promise<string> => {
    html = relinkHtml(parts.urls, html);
    for (const listener of html ? htmlFormatted.listeners(parts) : [])
      html = await listener(parts, { weblog, html });
    return html;
  };
  const formatted = { summaryHtml: await finish(summaryHtml), textHtml: await finish(textHtml) };
  return { ...formatted, digest: deriveDigest(formatted) };
}

/** Names what the sanitiser takes out of an entry, such as `<script>` or `onclick`, to tell its writer. */
export async function droppedMarkup(parts: Parts, typed: Source): Promise<string[]> {
  return (await runFormatJob({ wanted: "dropped", source: asOffered(parts, typed) })) as string[];
}

const asOffered = (parts: Parts, { format, plugins, summary, text }: Source): Source => ({
  format,
  plugins: onlyOffered(parts, plugins),
  summary,
  text,
});

async function pluginContext(parts: Parts, weblog: Weblog, plugins: string[]): Promise<PluginContext> {
  const needsBookmarks = plugins.includes("bookmarkLinker") || plugins.includes("topicTags");
  const bookmarks = needsBookmarks ? (await bookmarkLinks.run(parts, { weblog })).flat() : [];
  return {
    locale: weblog.locale,
    acronyms: plugins.includes("acronyms") ? (await acronymSource.run(parts, { weblog })).join("\n") : "",
    bookmarks: bookmarks.filter(({ url }) => isWebUrl(url)),
  };
}
