// Shows how far a roster has come, while the page waits for the answer to its form.

const box = document.querySelector<HTMLElement>("[data-progress]");
let timer: ReturnType<typeof setInterval> | undefined;

async function showProgress(box: HTMLElement): Promise<void> {
  const response = await fetch(box.dataset.progress ?? "", { headers: { Accept: "application/json" } });
  const { done, total, text } = (await response.json()) as { done?: number; total?: number; text?: string };
  if (!text) return;
  Object.assign(box.querySelector("progress") ?? {}, { max: total, value: done });
  box.querySelector("p")?.replaceChildren(text);
}

document.addEventListener("submit", ({ submitter }) => {
  if (!box || !submitter?.matches("[data-load]")) return;
  box.hidden = false;
  // A request that fails is simply made again.
  timer ??= setInterval(() => void showProgress(box).catch(() => undefined), 700);
});

addEventListener("pagehide", () => {
  clearInterval(timer);
  timer = undefined;
  if (box) box.hidden = true;
});

export {};
