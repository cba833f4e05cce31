// Keeps a running import's progress up to date, and shows its report when it ends.

async function showProgress(): Promise<void> {
  const response = await fetch(location.pathname);
  if (response.status >= 500) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("import-progress");
  if (fresh) document.getElementById("import-progress")?.replaceWith(fresh);
  else location.replace(location.pathname);
}

// A request that fails, as during a restart, is simply made again.
const followImport = (): void =>
  void setTimeout(() => void showProgress().then(followImport, followImport), 1000);

followImport();
