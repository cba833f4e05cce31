import { normalizeTags, TAG_SEPARATOR } from "../../../entries/tags.js";
import { button, element, field, word } from "./page.js";
import { editorUrl } from "./server.js";

const SUGGEST_DELAY = 120;

const split = (text: string): string[] => normalizeTags(text.split(TAG_SEPARATOR), field("title").lang);

/** Also parts hashtags, which people set off by spaces. */
const splitTyped = (text: string): string[] =>
  split(text).flatMap((tag) => (/^#\S.*\s#\S/.test(tag) ? split(tag.replace(/(^|\s)#/g, ",")) : tag));

/** Shows a comma-separated field as chips, and suggests the weblog's tags as one is typed. */
export function enhanceTags(typing: HTMLInputElement, edited: () => void): void {
  const tags = new Set(split(typing.value));
  const sent = element("input", { type: "hidden", name: typing.name });
  const chips = element("span", { className: "chips" });
  const suggestions = element("datalist", { id: "tag-suggestions" });
  const box = element("div", { className: "tag-box", onclick: () => typing.focus() });
  const { placeholder } = typing;
  typing.replaceWith(box);
  box.append(chips, typing, sent, suggestions);
  typing.removeAttribute("name");
  typing.setAttribute("list", suggestions.id);
  typing.value = "";

  const show = (): void => {
    sent.value = [...tags, ...splitTyped(typing.value)].join(", ");
    typing.placeholder = tags.size > 0 ? "" : placeholder;
    chips.replaceChildren(
      ...[...tags].map((tag) =>
        Object.assign(
          button(tag, () => remove(tag), "chip"),
          { ariaLabel: `${word("removeTag")} ${tag}` },
        ),
      ),
    );
  };
  const remove = (tag: string): void => {
    tags.delete(tag);
    show();
    edited();
  };
  const commit = (): void => {
    if (typing.value === "") return;
    for (const tag of splitTyped(typing.value)) tags.add(tag);
    typing.value = "";
    suggestions.replaceChildren();
    show();
    edited();
  };
  const suggest = async (): Promise<void> => {
    const q = typing.value;
    const response = await fetch(editorUrl(`tags?${new URLSearchParams({ q })}`), {
      headers: { Accept: "application/json" },
    });
    const found = ((await response.json()) as { tags?: string[] }).tags ?? [];
    if (q !== typing.value) return;
    suggestions.replaceChildren(...found.filter((tag) => !tags.has(tag)).map((tag) => new Option("", tag)));
  };

  let timer: number | undefined;
  typing.addEventListener("input", (event) => {
    const { inputType, isComposing } = event as InputEvent;
    const isPicked = inputType === undefined || inputType === "insertReplacementText";
    if (!isComposing && (isPicked || TAG_SEPARATOR.test(typing.value))) return commit();
    sent.value = [...tags, ...splitTyped(typing.value)].join(", ");
    clearTimeout(timer);
    timer = window.setTimeout(() => void suggest().catch(() => suggestions.replaceChildren()), SUGGEST_DELAY);
  });
  typing.addEventListener("keydown", (event) => {
    const last = [...tags].at(-1);
    if (event.key === "Backspace" && typing.value === "" && last) remove(last);
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    commit();
  });
  typing.addEventListener("blur", commit);
  show();
}
