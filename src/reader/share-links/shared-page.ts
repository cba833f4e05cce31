import { findUserById } from "../../accounts/user.js";
import { relinkEntry } from "../../formatting/relink.js";
import { notFound, refuse } from "../../platform/errors.js";
import { changeLinks } from "../../platform/html/links.js";
import { layoutData } from "../../platform/http/editor-page.js";
import { endpoint, type PublicGate } from "../../platform/http/public-routes.js";
import { editorHeaders } from "../../platform/http/security-headers.js";
import { serveUpload } from "../../uploads/serve-upload.js";
import { entriesUsing, uploadNameIn } from "../../uploads/uses.js";
import { findShared, shareUrl, type Shared } from "./share-link.js";

const holder: PublicGate<Shared & { privacy: "closed" }> = {
  admits: "byOwnProof",
  async admit({ parts, param }) {
    const shared = await findShared(parts, param("token"));
    if (shared === "ended") throw refuse("notFound", "sharing.ended");
    return shared && { ...shared, privacy: "closed" };
  },
};

// A page of ours and not the weblog's theme, since a template could print other entries.
const page = endpoint({
  method: "get",
  path: "/weblogs/shared/:token",
  gate: holder,
  async respond({ parts, link, weblog, entry: stored }, _req, res) {
    const entry = relinkEntry(parts.urls, stored);
    const throughLink = (address: string): string => {
      const name = uploadNameIn(parts, weblog, address);
      return name
        ? `${shareUrl(parts, link)}/${encodeURIComponent(name)}${/[?#].*/.exec(address)?.[0] ?? ""}`
        : address;
    };
    const author = entry.authorId === null ? undefined : await findUserById(parts, entry.authorId);
    const html = parts.views.render("entries/shared", {
      ...layoutData(parts, weblog.locale, weblog.timeZone),
      entry,
      weblogName: weblog.name,
      authorName: author?.fullName ?? entry.byline,
      html: changeLinks(entry.textHtml || entry.summaryHtml, throughLink),
      enclosureUrl: entry.enclosure && throughLink(entry.enclosure.url),
      expiresAt: link.expiresAt,
    });
    // The address is the secret, so no other page may learn it as a referrer.
    res
      .set({ ...editorHeaders, "Cache-Control": "private, no-store", "Referrer-Policy": "strict-origin" })
      .send(html);
  },
});

const file = endpoint({
  method: "get",
  path: "/weblogs/shared/:token/:name",
  gate: holder,
  async respond(visit, req, res) {
    const users = await entriesUsing(visit.parts, visit.weblog, visit.param("name"));
    if (!users.some(({ id }) => id === visit.entry.id)) throw notFound();
    await serveUpload(visit, req, res);
  },
});

export const sharedRoutes = [page, file];
