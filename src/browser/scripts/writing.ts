// New Entry and Edit Entry. Without this, the page is a plain form that works.
import { Editors } from "./writing/editors.js";
import { byId, field, form } from "./writing/page.js";
import { Autosave } from "./writing/saving/autosave.js";
import { sendLeftCopies } from "./writing/saving/recovery.js";
import { SpellCheck } from "./writing/spell-check.js";
import { enhanceTags } from "./writing/tags.js";
import { Toolbar } from "./writing/toolbar.js";

const autosave = new Autosave();
const editors = new Editors({
  edited() {
    autosave.edited();
    spellCheck.edited();
  },
  moved: () => toolbar.refresh(),
});
const toolbar = new Toolbar(editors);
const spellCheck = new SpellCheck(editors);

enhanceTags(field("tags"), () => autosave.edited());

form().addEventListener("input", ({ target }) => {
  // The editors report for themselves, once a change is whole.
  const { name } = target as HTMLInputElement;
  if (name && name !== "format") autosave.edited();
  if (["title", "summary", "plugins"].includes(name)) spellCheck.edited();
});

field("title").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  (editors.surface ?? field("text")).focus();
});

const rightToLeft = byId<HTMLInputElement>("rightToLeft");
const showDirection = (): void => {
  for (const part of form().querySelectorAll<HTMLElement>("textarea, .surface")) {
    part.dir = rightToLeft.checked ? "rtl" : "auto";
  }
};
rightToLeft.addEventListener("change", showDirection);

void sendLeftCopies({
  requestKey: field("requestKey").value,
  showsOlderText: ({ id, version, state }) =>
    String(id) === field("id").value &&
    field("edits").value === "0" &&
    (state !== "saved" || String(version) !== field("version").value),
});

await editors.start();
showDirection();
// The editor has another height than its text area, which moves what lies below it.
document.querySelector("[aria-invalid=true]")?.scrollIntoView({ block: "center" });
