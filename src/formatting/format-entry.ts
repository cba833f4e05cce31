import type { Parts } from "../platform/parts.js";
import type { Weblog } from "../weblogs/weblog.js";
import { deriveDigest, type Digest } from "./digest.js";
import { acronymSource, htmlFormatted } from "./hooks.js";
import { bookmarkList } from "./bookmark-list.js";
import { calloutTitlesOf } from "./callout-titles.js";
import type { FormatResult, HtmlJob, HtmlResult } from "./format-job.js";
import { onlyOffered } from "./plugin-settings.js";
import type { PluginName } from "./plugins/plugin.js";
import { relinkHtml } from "./relink.js";
import { runFormatJob } from "./run-format-job.js";
import type { Formatted, Source } from "./to-html.js";
import { mayRunTogether } from "./typed-paragraphs.js";

/** The safe HTML of an entry and its digest, to be stored with it. `tell` gets what `droppedMarkup` would name. */
export async function formatEntry(
  parts: Parts,
  weblog: Weblog,
  typed: Source,
  tell?: (dropped: string[]) => void,
): Promise<Formatted & { digest: Digest }> {
  const { summaryHtml, textHtml, dropped } = await formatWithLists(
    parts,
    weblog,
    asOffered(parts, typed),
    Boolean(tell),
  );
  if (dropped.length > 0) tell?.(dropped);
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
export async function droppedMarkup(parts: Parts, weblog: Weblog, typed: Source): Promise<string[]> {
  return (await runFormatJob(weblog, { wanted: "dropped", source: asOffered(parts, typed) })) as string[];
}

/** A text that was `opened` and is now as `typed`, with its paragraphs written out if they would run together. */
export async function withTypedParagraphs(weblog: Weblog, typed: string, opened: string): Promise<string> {
  if (!mayRunTogether(typed)) return typed;
  return ((await runFormatJob(weblog, { wanted: "paragraphs", typed, opened })) as { written: string })
    .written;
}

const asOffered = (
  parts: Parts,
  { format, plugins, summary, text, classicMarkdown = null }: Source,
): Source => ({
  format,
  classicMarkdown,
  plugins: onlyOffered(parts, plugins),
  summary,
  text,
});

async function formatWithLists(
  parts: Parts,
  weblog: Weblog,
  source: Source,
  tells: boolean,
): Promise<HtmlResult> {
  const calloutTitles = source.format === "markdown" ? calloutTitlesOf(parts, weblog) : undefined;
  const uses = (plugin: PluginName): boolean => source.plugins.includes(plugin);
  const list = uses("bookmarkLinker") || uses("topicTags") ? await bookmarkList(parts, weblog) : undefined;
  const acronyms = uses("acronyms") ? (await acronymSource.run(parts, { weblog })).join("\n") : "";
  const run = (bookmarks: HtmlJob["bookmarks"]): Promise<FormatResult> =>
    runFormatJob(weblog, {
      wanted: "html",
      source,
      locale: weblog.locale,
      acronyms,
      bookmarks,
      calloutTitles,
      tells,
    });
  const result = await run(list && { edition: list.edition });
  if (!list || result !== "needsBookmarks") return result as HtmlResult;
  return (await run({ edition: list.edition, json: await list.read() })) as HtmlResult;
}
