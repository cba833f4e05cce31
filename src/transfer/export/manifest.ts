import { listCategories } from "../../entries/categories/category.js";
import { listFormerPaths } from "../../entries/categories/former-paths.js";
import { listGoneAnchors } from "../../entries/gone.js";
import { groupBy } from "../../platform/lists.js";
import type { Parts } from "../../platform/parts.js";
import { appearanceOf } from "../../themes/appearance/appearance.js";
import { listTemplates, type WeblogTemplate } from "../../themes/custom/template.js";
import { uploadKey } from "../../uploads/storage.js";
import { listUploads, type Upload } from "../../uploads/upload.js";
import { allWeblogSettings } from "../../weblogs/update-weblog.js";
import { reachOf } from "../../weblogs/visibility.js";
import { weblogSetting, type Weblog } from "../../weblogs/weblog.js";
import { listOldLists } from "../old-lists.js";
import { FORMAT_NAME, FORMAT_VERSION, type Manifest } from "./format.js";

/** All of a weblog that is small enough to be read at once. */
export interface Inventory {
  manifest: Manifest;
  /** Each category's names from the top down, by its id. */
  categoryPaths: Map<number, string[]>;
  templates: WeblogTemplate[];
  uploads: Upload[];
  /** Uploads whose files are gone from the disk. */
  lost: Upload[];
}

export async function takeInventory(parts: Parts, weblog: Weblog): Promise<Inventory> {
  const { db, urls } = parts;
  const weblogId = weblog.id;
  const categories = await listCategories(parts, weblog);
  const categoryPaths = new Map<number, string[]>();
  for (const { id, parentId, name } of categories)
    categoryPaths.set(id, [...(categoryPaths.get(parentId ?? 0) ?? []), name]);
  const formerPaths = groupBy(await listFormerPaths(parts, weblog), ({ categoryId }) => categoryId);
  const forClients = await db("categories")
    .where({ weblogId, takesClientPosts: true })
    .first<{ id: number } | undefined>("id");
  const origin = await db("templateOrigins")
    .where({ weblogId })
    .first<{ theme: string } | undefined>("theme");
  const templates = await listTemplates(parts, weblog);
  const uploads: Upload[] = [];
  const lost: Upload[] = [];
  for (const upload of await listUploads(parts, weblog))
    ((await parts.files.find(uploadKey(upload))) ? uploads : lost).push(upload);

  const { title, description, email, locale, timeZone, entriesPerPage, active } = weblog;
  const manifest: Manifest = {
    format: FORMAT_NAME,
    version: FORMAT_VERSION,
    addresses: { origin: urls.origin, pages: urls.weblog(weblog), uploads: urls.upload(weblog, "") },
    settings: {
      ...{ title, description, email, locale, timeZone, entriesPerPage, active },
      ...Object.fromEntries(
        allWeblogSettings(parts).map((setting) => [setting.key, weblogSetting(weblog, setting)]),
      ),
    },
    visibility: reachOf(parts, weblog),
    theme: weblog.theme,
    templatesFrom: origin?.theme ?? null,
    appearance: appearanceOf(weblog),
    categories: categories.map(({ id, description }) => ({
      path: categoryPaths.get(id) ?? [],
      description,
      takesClientPosts: id === forClients?.id,
      formerPaths: formerPaths.get(id)?.map(({ path }) => path) ?? [],
    })),
    templates: templates.map(({ name, description, link, contentType, isHome }) => ({
      name,
      description,
      link,
      contentType,
      isHome,
    })),
    uploads: uploads.map(({ name, size, sha256, createdAt }) => ({ name, size, sha256, createdAt })),
    goneAnchors: await listGoneAnchors(parts, weblog),
    oldLists: await listOldLists(parts, weblog),
  };
  return { manifest, categoryPaths, templates, uploads, lost };
}
