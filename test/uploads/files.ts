import { readdirSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";

export const picture = (width, height, background = "#c44") =>
  sharp({ create: { width, height, channels: 3, background } });

/** Sends `{ name: bytes }` from the form of a page, as a browser without scripts does. */
export async function sendFiles(blogger, files, { page = "files", button = "Upload", headers } = {}) {
  const { action } = (await blogger.open(blogger.editor(page))).form(button);
  const body = new FormData();
  for (const [name, bytes] of Object.entries(files)) body.append("files", new Blob([bytes]), name);
  return blogger.open(action, { method: "POST", body, headers });
}

export const sendForJson = (blogger, files) =>
  sendFiles(blogger, files, { headers: { Accept: "application/json" } });

export const filesOnDisk = (site, folder = "uploads") =>
  readdirSync(site.parts.config.dataDir, { recursive: true, withFileTypes: true })
    .filter((each) => each.isFile() && each.parentPath.startsWith(join(site.parts.config.dataDir, folder)))
    .map((each) => join(each.parentPath, each.name));
