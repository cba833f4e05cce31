import type { ScriptWord } from "../../../entries/form/script-words.js";

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found as Found;
}

export const form = (): HTMLFormElement => byId("entry");

export const field = (name: string): HTMLInputElement => form().elements.namedItem(name) as HTMLInputElement;

let words: Record<ScriptWord, string> | undefined;

/** A message in the writer's language. */
export const word = (name: ScriptWord): string =>
  (words ??= JSON.parse(form().dataset.words ?? "{}") as Record<ScriptWord, string>)[name];

export const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
): HTMLElementTagNameMap[Tag] => Object.assign(document.createElement(tag), properties);

export const button = (textContent: string, onclick: () => unknown, className = ""): HTMLButtonElement =>
  element("button", { type: "button", textContent, className, onclick });

/** Shows a line in a notice, or with none hides it. */
export function say(id: "editor-note" | "dropped" | "anchor-note", text: string): void {
  const notice = byId(id);
  notice.hidden = text === "";
  if (notice.textContent !== text) notice.textContent = text;
}

const NOTE_TIME = 15_000;
let noteTimer: number | undefined;

/** Says something at the foot of the text, for long enough to be read. */
export function note(text: string): void {
  say("editor-note", text);
  clearTimeout(noteTimer);
  noteTimer = window.setTimeout(
    () => text === byId("editor-note").textContent && say("editor-note", ""),
    NOTE_TIME,
  );
}

/** Asks for some text in a dialog of the page. Nothing if the writer cancels. */
export function ask(
  id: "ask-link" | "ask-alt" | "ask-picture" | "ask-html",
  initial: string,
): Promise<string | undefined> {
  const dialog = byId<HTMLDialogElement>(id);
  const answer = byId<HTMLInputElement>(`${id}-answer`);
  answer.value = initial;
  dialog.returnValue = "";
  dialog.showModal();
  answer.select();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? answer.value.trim() : undefined);
  });
}

/** Asks for a link's address, and completes one that was typed without its scheme. */
export async function askForLink(initial = ""): Promise<string | undefined> {
  const typed = await ask("ask-link", initial);
  if (!typed || typed === initial) return typed;
  if (/^[^\s@/:]+@[^\s@/]+$/.test(typed)) return `mailto:${typed}`;
  return /^[\p{L}\d-]+(\.[\p{L}\d-]+)+([/?#]|$)/u.test(typed) ? `https://${typed}` : typed;
}

/** Parses HTML without loading or running anything in it. */
export function inert(html: string): HTMLElement {
  const { body } = document.implementation.createHTMLDocument();
  body.innerHTML = html;
  return body;
}
