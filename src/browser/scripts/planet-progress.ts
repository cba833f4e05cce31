// Keeps the lines of running tasks up to date, and leaves the form above them alone.

async function update(): Promise<void> {
  const response = await fetch(location.pathname);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const line of document.querySelectorAll("[data-running]")) {
    const fresh = page.getElementById(line.id);
    line.toggleAttribute("data-running", fresh?.hasAttribute("data-running") ?? !response.ok);
    if (fresh && fresh.innerHTML !== line.innerHTML) line.replaceChildren(...fresh.childNodes);
  }
}

function watch(): void {
  // A request that fails is simply made again.
  if (document.querySelector("[data-running]")) setTimeout(() => void update().then(watch, watch), 1000);
}

watch();
