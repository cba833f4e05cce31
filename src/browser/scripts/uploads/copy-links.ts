const CONFIRMATION_MILLISECONDS = 2000;

// Browsers offer the clipboard on https and localhost only. Elsewhere the links stay plain links.
const canCopy = "clipboard" in navigator;

/** Turns each link marked `data-copy` into a button that copies its address. */
export function labelCopyLinks(): void {
  if (!canCopy) return;
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[data-copy]")) {
    link.textContent = link.dataset.copy ?? "";
    link.hidden = false;
    link.ariaLive = "polite";
  }
}

async function copy(link: HTMLAnchorElement): Promise<void> {
  await navigator.clipboard.writeText(link.href);
  link.textContent = link.dataset.copied ?? "";
  setTimeout(() => (link.textContent = link.dataset.copy ?? ""), CONFIRMATION_MILLISECONDS);
}

export function enableCopying(): void {
  labelCopyLinks();
  document.addEventListener("click", (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>("a[data-copy]");
    if (!link || !canCopy) return;
    event.preventDefault();
    copy(link).catch(() => location.assign(link.href));
  });
}
