import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";
import { importFile } from "../../src/transfer/import/import-file.js";
import { openBundle } from "../../src/transfer/reading/bundle.js";
import { findWeblogById } from "../../src/weblogs/weblog.js";
import { temporaryFolder } from "../support/database.js";

/** Writes `{ path: content }` into a new folder. */
export function folderOf(files) {
  const top = temporaryFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    writeFileSync(join(top, path), content);
  }
  return top;
}

export const fileOf = (content, name = "export") => join(folderOf({ [name]: content }), name);

export function zipOf(files) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

export async function exportOf(blogger) {
  const link = (await blogger.open(blogger.editor("transfer"))).link("Download Export");
  return (await blogger.request(link)).bytes;
}

export async function unzip(bytes) {
  const bundle = await openBundle(fileOf(bytes));
  const files = {};
  for (const file of bundle.files) files[file.path] = await buffer(file.chunks());
  bundle.close();
  return files;
}

export async function importPath(blogger, path, options, watcher) {
  const { parts } = blogger.site;
  const weblog = await findWeblogById(parts, blogger.weblog.id);
  return importFile(parts, await blogger.actor(), weblog, { path }, options, watcher);
}

export const importBytes = (blogger, content, ...rest) => importPath(blogger, fileOf(content), ...rest);

/** The weblog's entries by anchor, each with its category's path. */
export async function entriesOf({ site, weblog }) {
  const rows = await site.parts
    .db("entries as e")
    .join("categories as c", "c.id", "e.categoryId")
    .where("e.weblogId", weblog.id)
    .orderBy("e.id")
    .select("e.*", "c.path as category");
  return Object.fromEntries(rows.map((row) => [row.anchor, row]));
}

export const reasons = (lines) => lines.map(({ reason }) => reason.key);

const fields = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}><![CDATA[${value}]]></${name}>`)
    .join("\n");

export const wxr = (items, home = "https://old.example") => `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:wp="http://wordpress.org/export/1.2/"><channel>
<link>${home}</link><wp:wxr_version>1.2</wp:wxr_version>
${items.join("\n")}
</channel></rss>`;

export const post = (id, slug, values = {}, more = "") =>
  `<item>${fields({
    title: slug,
    link: `https://old.example/2020/01/${slug}/`,
    guid: `https://old.example/?p=${id}`,
    "content:encoded": `Text of ${slug}`,
    "wp:post_id": id,
    "wp:post_date_gmt": "2020-01-05 10:00:00",
    "wp:post_name": slug,
    "wp:status": "publish",
    "wp:post_type": "post",
    ...values,
  })}${more}</item>`;

export const comment = (id, content, { parent = 0, approved = 1 } = {}) =>
  `<wp:comment>${fields({
    "wp:comment_id": id,
    "wp:comment_author": `Reader ${id}`,
    "wp:comment_date_gmt": "2020-01-06 10:00:00",
    "wp:comment_content": content,
    "wp:comment_approved": approved,
    "wp:comment_parent": parent,
  })}</wp:comment>`;
