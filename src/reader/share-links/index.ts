import { accountClaimed } from "../../accounts/sign-on/linked-accounts.js";
import { findEntry, isPublic, type Entry } from "../../entries/entry.js";
import { entryPagePanels } from "../../entries/hooks.js";
import { may } from "../../platform/actor.js";
import { found, message } from "../../platform/errors.js";
import type { Feature } from "../../platform/feature.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Parts } from "../../platform/parts.js";
import { idFrom } from "../../platform/validation.js";
import { editorPath, member, type WeblogVisit } from "../../weblogs/member-gate.js";
import { isClosed } from "../../weblogs/readers.js";
import {
  createShareLink,
  listShareLinks,
  revokeShareLink,
  shareLinksAllowed,
  shareUrl,
} from "./share-link.js";
import { sharedRoutes } from "./shared-page.js";

const linksOf = async (parts: Parts, entry: Entry): Promise<object[]> =>
  (await listShareLinks(parts, entry)).map((link) => ({
    ...link,
    url: parts.urls.absolute(shareUrl(parts, link)),
  }));

const pageUrl = ({ parts, weblog, param }: WeblogVisit): string =>
  parts.urls.editor(weblog, `entries/${idFrom(param("id"))}/share`);

const sharing = route(editorPath("entries/:id/share"), member("share"), {
  async show({ parts, weblog, param }) {
    const entry = found(await findEntry(parts, weblog, idFrom(param("id"))));
    return view("entries/share", { entry, links: await linksOf(parts, entry), values: { days: 7 } });
  },
  async submit(visit) {
    await createShareLink(visit.parts, visit.actor, visit.weblog, idFrom(visit.param("id")), visit.body);
    return redirect(pageUrl(visit), message("sharing.made"));
  },
});

const revocation = route(editorPath("entries/:id/share/:link/revoke"), member("share"), {
  async submit(visit) {
    const { parts, actor, weblog, param } = visit;
    await revokeShareLink(parts, actor, weblog, idFrom(param("id")), idFrom(param("link")));
    return redirect(pageUrl(visit), message("sharing.revoked"));
  },
});

const panel = entryPagePanels.on(async (parts, { actor, weblog, entry }) => {
  if (!parts.settings.get(shareLinksAllowed) || !may(actor, weblog, "share") || entry.status === "trashed")
    return undefined;
  const { length: count } = await listShareLinks(parts, entry);
  const isOpenAnyway = isPublic(entry, parts.clock.now()) && !isClosed(parts, weblog);
  return isOpenAnyway && count === 0
    ? undefined
    : { view: "entries/share-panel", order: 60, data: { count } };
});

export const shareLinks: Feature = {
  routes: [sharing, revocation],
  publicRoutes: sharedRoutes,
  settings: [shareLinksAllowed],
  subscriptions: [
    panel,
    accountClaimed.on(
      async ({ db }, { id }) => void (await db("shareLinks").where({ makerId: id }).delete()),
    ),
  ],
};
