import type { ScriptWord } from "../../../entries/form/script-words.js";
import type { Editors } from "./editors.js";
import { button, byId, element, form, word } from "./page.js";
import { copyOf } from "./saving/copies.js";
import { post } from "./server.js";
import type { Range } from "./surface.js";

const RECHECK_DELAY = 1200;
const MOST_LISTED = 12;
const ADDRESS_OR_WORD = /(?:https?:\/\/|www\.)\S+|[\p{L}\p{M}\p{N}_]+(?:['’][\p{L}\p{M}]+)*/gu;

type Mistake = Range & { word: string };

/** Marks unknown words in the editor and lists them in a bar. Either leads to suggestions. */
export class SpellCheck {
  private readonly bar = byId("spelling");
  private readonly menu = byId("suggestions");
  private readonly ignored = new Set<string>();
  private unknown = new Set<string>();
  private timer: number | undefined;

  constructor(private readonly editors: Editors) {
    byId("spell-check").addEventListener("click", (event) => {
      if (!editors.surface) return;
      event.preventDefault();
      this.bar.hidden = false;
      this.tell("checking");
      void this.check();
    });
    this.bar.lastElementChild?.addEventListener("click", () => {
      this.bar.hidden = true;
      editors.surface?.markMistakes([]);
      editors.surface?.focus();
    });
    form().addEventListener("click", ({ target }) => {
      const mark = (target as Element).closest(".mistake");
      const at = mark ? editors.surface?.positionOf(mark) : undefined;
      const mistake =
        at === undefined ? undefined : this.mistakes().find(({ from, to }) => from <= at && at < to);
      if (mark && mistake) void this.suggest(mistake.word, mark, mistake.from);
    });
  }

  edited(): void {
    clearTimeout(this.timer);
    if (!this.bar.hidden) this.timer = window.setTimeout(() => void this.check(), RECHECK_DELAY);
  }

  private async check(): Promise<void> {
    const { text, format, plugins } = copyOf(form());
    try {
      const answer = await post<{ available: boolean; words: string[] }>("spelling/check", {
        text,
        format,
        plugins,
      });
      this.unknown = new Set(answer.words);
      if (!answer.available) this.tell("noDictionary");
      else if (!this.bar.hidden) this.show();
    } catch {
      this.tell("checkFailed");
    }
  }

  private mistakes(): Mistake[] {
    return (this.editors.surface?.prose() ?? []).flatMap(({ from, text }) =>
      [...text.matchAll(ADDRESS_OR_WORD)]
        .filter(([found]) => this.unknown.has(found) && !this.ignored.has(found))
        .map(({ 0: word, index }) => ({ word, from: from + index, to: from + index + word.length })),
    );
  }

  private show(): void {
    const mistakes = this.mistakes();
    this.editors.surface?.markMistakes(mistakes);
    const words = [...new Set(mistakes.map((each) => each.word))].slice(0, MOST_LISTED);
    this.tell(words.length > 0 ? "toCheck" : "noMistakes", words);
  }

  private tell(state: ScriptWord, words: string[] = []): void {
    const [status, list] = this.bar.children as unknown as [HTMLElement, HTMLElement];
    if (status.textContent !== word(state)) status.textContent = word(state);
    // Buttons that stay keep the keyboard's focus.
    if ([...list.children].map((each) => each.textContent).join(" ") === words.join(" ")) return;
    const buttons = words.map((misspelt) => {
      const listed = button(misspelt, () => {
        const first = this.mistakes().find((each) => each.word === misspelt);
        if (first) this.editors.surface?.reveal(first);
        void this.suggest(misspelt, listed);
      });
      return listed;
    });
    list.replaceChildren(...buttons);
  }

  /** A choice mends the word at `only`, or without that the word wherever it stands. */
  private async suggest(misspelt: string, near: Element, only?: number): Promise<void> {
    const { surface } = this.editors;
    const { suggestions } = await post<{ suggestions: string[] }>("spelling/suggest", {
      word: misspelt,
    }).catch(() => ({ suggestions: [] }));
    const choice = (label: string, act: () => unknown, className?: string): HTMLButtonElement =>
      button(
        label,
        async () => {
          this.menu.hidePopover();
          try {
            await act();
            this.show();
          } catch {
            this.tell("checkFailed");
          }
          if (only === undefined) this.bar.querySelector("button")?.focus();
          else surface?.focus();
        },
        className,
      );
    const ignore = (): unknown => this.ignored.add(misspelt);
    const places = (): Mistake[] =>
      this.mistakes().filter((each) => each.word === misspelt && (only ?? each.from) === each.from);
    this.menu.replaceChildren(
      ...suggestions.map((text) => choice(text, () => surface?.replace(places(), text), "suggestion")),
      ...(suggestions.length === 0
        ? [element("p", { className: "muted", textContent: word("noSuggestions") })]
        : []),
      element("hr"),
      choice(word("learn"), () => post("spelling/learn", { word: misspelt }).then(ignore)),
      choice(word("ignore"), ignore),
    );
    this.open(near);
    if (only === undefined) this.menu.querySelector("button")?.focus();
  }

  private open(near: Element): void {
    const { left, top, bottom } = near.getBoundingClientRect();
    this.menu.togglePopover(true);
    const { offsetWidth, offsetHeight, style } = this.menu;
    style.left = `${Math.max(8, Math.min(left, innerWidth - offsetWidth - 8))}px`;
    style.top = `${bottom + offsetHeight < innerHeight ? bottom + 4 : Math.max(8, top - offsetHeight - 4)}px`;
  }
}
