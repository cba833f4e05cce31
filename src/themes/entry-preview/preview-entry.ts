import { randomUUID } from "node:crypto";
import { findUserById } from "../../accounts/user.js";
import { listCategories } from "../../entries/categories/category.js";
import { entryInput } from "../../entries/entry-input.js";
import { withMarkdownRules } from "../../entries/markdown-rules.js";
import type { PublicEntry } from "../../entries/public-entries.js";
import { readPubTime } from "../../entries/pub-time.js";
import { editableEntry } from "../../entries/save-entry.js";
import { normalizeTags } from "../../entries/tags.js";
import { formatEntry } from "../../formatting/format-entry.js";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { found } from "../../platform/errors.js";
import type { PublicResponse } from "../../platform/http/finished-response.js";
import type { Parts } from "../../platform/parts.js";
import { validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { viewOfEntry } from "../rendering/entry-view.js";
import { asStranger } from "../rendering/previewing.js";
import { renderWeblogPage } from "../rendering/render-page.js";

/** The page that readers would get for an entry with the changes in `input`. Nothing is saved. */
export async function previewEntry(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<PublicResponse> {
  requirePermission(actor, weblog, "write");
  const typed = validate(entryInput, input);
  const saved = typed.id === undefined ? undefined : await editableEntry(parts, actor, weblog, typed.id);
  const given = { ...saved, ...typed };
  const { format = "html", plugins = [], summary = "", text = "" } = given;
  const categories = await listCategories(parts, weblog);
  const category = found(categories.find(({ id }) => id === given.categoryId) ?? categories[0]);
  const authorId = saved ? saved.authorId : actor.id;
  const author = authorId === null ? undefined : await findUserById(parts, authorId);
  const now = parts.clock.now();
  const entry: PublicEntry = {
    id: saved?.id ?? 0,
    uuid: saved?.uuid ?? randomUUID(),
    feedId: null,
    weblogId: weblog.id,
    handle: weblog.handle,
    weblogName: weblog.name,
    weblogLocale: weblog.locale,
    kind: given.kind ?? "post",
    status: "published",
    anchor: saved?.anchor ?? "preview",
    title: given.title || parts.catalogue.translator(actor.locale)("entries.untitled"),
    ...(await formatEntry(
      parts,
      weblog,
      await withMarkdownRules(parts, { format, plugins, summary, text }, saved),
    )),
    plugins,
    tags: normalizeTags(given.tags ?? [], weblog.locale),
    categoryId: category.id,
    categoryName: category.name,
    categoryPath: category.path,
    authorId,
    authorName: author?.fullName ?? saved?.byline ?? actor.fullName,
    authorUsername: author?.username ?? null,
    rightToLeft: given.rightToLeft ?? false,
    pinned: saved?.pinned ?? false,
    allowComments: given.allowComments ?? true,
    commentDays: given.commentDays ?? 0,
    commentCount: saved?.commentCount ?? 0,
    enclosure: given.enclosure ?? null,
    publishedAt: readPubTime(typed, weblog.timeZone, saved?.publishedAt ?? null) ?? now,
    createdAt: saved?.createdAt ?? now,
    updatedAt: now,
  };
  return renderWeblogPage(asStranger(parts), weblog, viewOfEntry(parts, weblog, entry));
}
