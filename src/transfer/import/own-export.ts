import { listCategories } from "../../entries/categories/category.js";
import { updateCategory } from "../../entries/categories/edit-categories.js";
import { keepFormerPaths, listFormerPaths } from "../../entries/categories/former-paths.js";
import { addGoneAnchors } from "../../entries/gone.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { message, refuse } from "../../platform/errors.js";
import { MB, storable } from "../../platform/validation.js";
import { decodeText } from "../../platform/xml/decode.js";
import { saveTemplate } from "../../themes/custom/save-template.js";
import { findTemplate } from "../../themes/custom/template.js";
import { BOOKMARKS_FILE, templatePath, uploadPath, type Manifest } from "../export/format.js";
import type { OwnExport } from "../formats/detect.js";
import { bytesOf, type BundleFile } from "../reading/bundle.js";
import { percentDecoded } from "../reading/values.js";
import { importBookmarks } from "./bookmarks.js";
import { Categories } from "./categories.js";
import type { Files } from "./files.js";
import { importSettings, importVisibility } from "./own-settings.js";
import { importUpload } from "./own-uploads.js";
import { change, type Run } from "./run.js";
import { takesSettings } from "./takes-settings.js";

type Move = (text: string) => string;

/**
 * All of our own export but its entries, whose formatting draws on this. A weblog that has entries keeps its
 * settings and its templates. Gives the function that makes a text's links follow the weblog.
 */
export async function importAroundEntries(run: Run, own: OwnExport, files: Files): Promise<Move> {
  const { parts, weblog, reporter } = run;
  const { manifest } = own;
  const isEmpty = await takesSettings(parts, weblog);
  const need = (path: string): BundleFile => {
    const file = own.fileAt(path);
    if (!file) throw refuse("invalid", "import.partMissing", { name: path });
    return file;
  };

  await importVisibility(run, manifest, isEmpty);
  const names = new Map<string, string>();
  for (const [done, listed] of manifest.uploads.entries()) {
    const { name } = listed;
    run.progress({ step: "files", done, total: manifest.uploads.length });
    const stored = await reporter.orSkip(name, async () =>
      importUpload(run, files, need(uploadPath(name)), listed),
    );
    if (stored && stored !== name) names.set(name.toLowerCase(), stored);
  }
  const move = mover(run, manifest, names);

  await importCategories(run, manifest, isEmpty);
  await change(run, (tx) => addGoneAnchors(tx, weblog, manifest.goneAnchors));
  await reporter.orSkip(BOOKMARKS_FILE, async () => importBookmarks(run, need(BOOKMARKS_FILE), "/"));
  const overwritten: string[] = [];
  for (const fields of manifest.templates) {
    await reporter.orSkip(fields.name, async () => {
      const source = move(decodeText(await bytesOf(need(templatePath(fields.name)), MB)));
      const present = await findTemplate(parts, weblog, fields.name);
      if (present?.source === source) return;
      if (present && !isEmpty) throw refuse("conflict", "import.skip.templateTaken");
      await change(run, (tx) =>
        saveTemplate(tx, run.actor, weblog, { ...fields, isHome: isEmpty && fields.isHome, source }),
      );
      reporter.report.added.templates++;
      if (present) overwritten.push(present.name);
    });
  }
  if (!isEmpty) reporter.add("notes", weblog.name, message("import.note.settingsKept"));
  else {
    const { css, logo } = manifest.appearance;
    await importSettings(run, {
      ...manifest,
      appearance: { ...manifest.appearance, css: move(css), logo: names.get(logo.toLowerCase()) ?? logo },
    });
  }
  if (overwritten.length > 0) reporter.replace("templates.title", overwritten.join(", "));
  return move;
}

function mover(
  { parts: { urls }, weblog }: Run,
  { addresses }: Manifest,
  renamed: Map<string, string>,
): Move {
  const [origin, pages, uploads] = [addresses.origin, addresses.pages, addresses.uploads].map((text) =>
    text.replace(/[^\w/-]/g, "\\$&"),
  );
  const link = new RegExp(
    String.raw`(?:(${origin})|(?<![\w.:/-]))(?:${pages}(?![\w-])|${uploads}([^\s"'()<>?#]*))`,
    "g",
  );
  return (text) =>
    text.replace(link, (_, absolute?: string, file?: string) => {
      const start = absolute ? urls.origin : "";
      if (file === undefined) return start + urls.weblog(weblog);
      const name = renamed.get(percentDecoded(file).toLowerCase());
      return start + (name ? urls.upload(weblog, name) : urls.upload(weblog, "") + file);
    });
}

async function importCategories(run: Run, { categories }: Manifest, isEmpty: boolean): Promise<void> {
  const { parts, actor, weblog, options, reporter } = run;
  const [only, ...others] = await listCategories(parts, weblog);
  const takesOver = isEmpty && !options.dryRun;
  // The category that every new weblog has becomes the export's first.
  if (isEmpty && only && others.length === 0 && categories[0]?.path.length === 1) {
    const { path, description } = categories[0];
    const [name = ""] = path;
    await reporter.orSkip(name, async () => {
      await change(run, async (tx) => {
        await updateCategory(tx, actor, weblog, only.id, { name, description });
        // It has never held an entry, so nobody follows it.
        await tx.db("formerCategories").where({ weblogId: weblog.id, path: only.path }).delete();
      });
      if (name !== only.name) reporter.replace("categories.title", only.name, name);
    });
  }
  const known = await Categories.of(run);
  const held = new Set((await listFormerPaths(parts, weblog)).map(({ path }) => path));
  for (const { path, description, takesClientPosts, formerPaths } of categories) {
    const id = await known.idOf(path.map((name) => ({ name, description })));
    if (!id) reporter.add("skipped", path.join("/"), message("import.skip.category"));
    const former = formerPaths
      .map(storable)
      .flatMap((each) => (id && !held.has(each) ? { path: each, categoryId: id } : []));
    if (former.length > 0)
      await change(run, (tx) =>
        keepFormerPaths(tx, weblog, former).then(() => announceWeblogChange(tx, weblog)),
      );
    if (!id || !takesClientPosts || !takesOver) continue;
    await change(run, async ({ db }) => {
      await db("categories").where({ weblogId: weblog.id }).update({ takesClientPosts: false });
      await db("categories").where({ weblogId: weblog.id, id }).update({ takesClientPosts });
    });
  }
}
