import { openCodeEditor } from "./templates/code-editor.js";

const PREVIEW_DELAY = 700;

const source = document.getElementById("source") as HTMLTextAreaElement;
const form = source.form as HTMLFormElement;
const saveButton = document.getElementById("save") as HTMLButtonElement;
const previewButton = document.getElementById("preview") as HTMLButtonElement | null;
const pane = form.querySelector(".template-preview") as HTMLElement;
const frame = pane.querySelector("iframe") as HTMLIFrameElement;

let isUnsaved = "unsaved" in source.dataset;
let previewTimer: number | undefined;
let scrolled = 0;

/** Once it is open, the preview follows the typing. */
function changed(): void {
  clearTimeout(previewTimer);
  if (!pane.hidden) previewTimer = window.setTimeout(() => form.requestSubmit(previewButton), PREVIEW_DELAY);
}

function edited(): void {
  isUnsaved = true;
  changed();
}

openCodeEditor(source, edited);
// The editor scrolls to a marked line, which on a phone would push the warning about it out of sight.
requestAnimationFrame(() => form.querySelector(".caution-box")?.scrollIntoView({ block: "nearest" }));
form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLSelectElement && target.name === "previewOn") changed();
  else edited();
});

if (previewButton) previewButton.formTarget = frame.name;

form.addEventListener("submit", ({ submitter }) => {
  clearTimeout(previewTimer);
  if (!previewButton || submitter !== previewButton) return void (isUnsaved = false);
  scrolled = frame.contentDocument?.scrollingElement?.scrollTop || scrolled;
  if (!pane.hidden) return;
  pane.hidden = false;
  pane.scrollIntoView({ block: "nearest" });
});

frame.addEventListener("load", () => frame.contentDocument?.scrollingElement?.scrollTo({ top: scrolled }));

pane.querySelector("button")?.addEventListener("click", () => {
  clearTimeout(previewTimer);
  pane.hidden = true;
  previewButton?.focus();
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  form.requestSubmit(saveButton);
});

window.addEventListener("beforeunload", (event) => {
  if (isUnsaved) event.preventDefault();
});
