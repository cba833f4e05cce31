import { enableCopying, labelCopyLinks } from "./uploads/copy-links.js";
import { enableDropZone } from "./uploads/drop-zone.js";

/** Shows the files as they now are, and leaves the list of what was just sent in place. */
async function refreshLibrary(): Promise<void> {
  const html = await (await fetch(location.pathname)).text();
  const library = new DOMParser().parseFromString(html, "text/html").getElementById("library");
  if (!library) return;
  document.getElementById("library")?.replaceWith(library);
  history.replaceState(null, "", location.pathname);
  labelCopyLinks();
}

enableCopying();
const zone = document.querySelector<HTMLFormElement>(".drop-zone");
if (zone) enableDropZone(zone, refreshLibrary);
