import { existsSync, readdirSync, statSync } from "node:fs";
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

export function filesOnDisk(site, folder = "uploads") {
  const top = join(site.parts.config.dataDir, folder);
  const paths = existsSync(top) ? readdirSync(top, { recursive: true }).map((path) => join(top, path)) : [];
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}
