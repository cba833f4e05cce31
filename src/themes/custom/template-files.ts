import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { operator } from "../../platform/actor.js";
import { errorText, OperatorError, Refusal } from "../../platform/errors.js";
import { explainRefusal } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import { describeSize } from "../../platform/validation.js";
import { decodeText, detectEncoding } from "../../platform/xml/decode.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { stockSources } from "../stock-theme.js";
import { installTemplates } from "./manage-templates.js";
import { findRevision } from "./revisions.js";
import { checkTemplate, type Checked } from "./save-template.js";
import { tidySource } from "./template-input.js";
import { hasCustomTemplates, LARGEST_TEMPLATE, listTemplates } from "./template.js";

/** Holds each template's link, content type and description, by name. */
const DETAILS = "templates.json";
const TEMPLATE_FILE = /^([^.].*)\.njk$/i;

const detailsSchema = z.record(
  z.string(),
  z
    .object({ description: z.string(), link: z.string(), contentType: z.string(), isHome: z.boolean() })
    .partial(),
);

async function readText(file: string): Promise<string> {
  // Four bytes a character is the widest that an editor may have saved it.
  if ((await stat(file)).size > 4 * LARGEST_TEMPLATE + 4)
    throw new OperatorError(`${file} is larger than the limit of ${describeSize(LARGEST_TEMPLATE)}.`);
  const bytes = await readFile(file);
  // Windows-1252 is only a guess, and Western text hardly ever has four accents or signs in a row.
  if (detectEncoding(bytes) === "windows-1252" && /[\x80-\xff]{4}/.test(bytes.toString("latin1")))
    throw new OperatorError(
      `${file} is in an encoding that cannot be told from its bytes. Save it as UTF-8.`,
    );
  return tidySource(decodeText(bytes));
}

/** Writes a weblog's own templates, or else its theme's. A file with edits that were never pushed is set aside. */
export async function pullTemplates(
  parts: Parts,
  weblog: Weblog,
  folder: string,
): Promise<{ written: string[]; setAside: string[] }> {
  const own = await listTemplates(parts, weblog);
  const sources = (await hasCustomTemplates(parts, weblog))
    ? new Map<string, string>()
    : stockSources(parts, weblog.theme);
  for (const { name, source } of own) sources.set(name, source);

  await mkdir(folder, { recursive: true });
  const setAside = [];
  for (const [name, source] of sources) {
    const file = join(folder, `${name}.njk`);
    const local = existsSync(file) ? await readText(file) : source;
    const template = own.find((each) => each.name === name);
    if (local !== source && !(template && (await findRevision(parts, template, { source: local })))) {
      let number = 1;
      while (existsSync(`${file}.local-${number}`)) number++;
      await rename(file, `${file}.local-${number}`);
      setAside.push(`${file}.local-${number}`);
    }
    await writeFile(file, source);
  }
  const details = own.map(({ name, description, link, contentType, isHome }) => [
    name,
    { description, link, contentType, isHome },
  ]);
  await writeFile(join(folder, DETAILS), `${JSON.stringify(Object.fromEntries(details), null, 2)}\n`);
  return { written: [...sources.keys()], setAside };
}

async function readDetails(folder: string): Promise<Map<string, object>> {
  const file = join(folder, DETAILS);
  if (!existsSync(file)) return new Map();
  try {
    return new Map(Object.entries(detailsSchema.parse(JSON.parse(await readText(file)))));
  } catch (error) {
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : errorText(error);
    throw new OperatorError(`${file} cannot be read: ${reason}`);
  }
}

/** Saves every `NAME.njk` of a folder, or if any is wrong, none. Gives the names of those that changed. */
export async function pushTemplates(parts: Parts, weblog: Weblog, folder: string): Promise<string[]> {
  const files = (await readdir(folder).catch(() => [])).filter((file) => TEMPLATE_FILE.test(file)).sort();
  if (files.length === 0) throw new OperatorError(`There is no NAME.njk file in ${folder}.`);
  const details = await readDetails(folder);
  const checked: Checked[] = [];
  const problems: string[] = [];
  for (const file of files) {
    const name = file.replace(TEMPLATE_FILE, "$1").normalize();
    if (checked.some(({ fields }) => fields.name.toLowerCase() === name.toLowerCase()))
      problems.push(`${file}: another file has this name in other letter case.`);
    const input = { ...details.get(name), name, source: await readText(join(folder, file)) };
    try {
      checked.push(await checkTemplate(parts, operator, weblog, input));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push(`${file}: ${explainRefusal(parts.catalogue.translator("en"), error)}`);
    }
  }
  if (problems.length > 0) throw new OperatorError(["Nothing was changed.", ...problems].join("\n"));
  return installTemplates(parts, operator, weblog, checked);
}
