import type { ScriptWord } from "../../../entries/form/script-words.js";
import type { Editors } from "./editors.js";
import { MarkedField } from "./marked-field.js";
import { button, byId, element, form, word } from "./page.js";
import { copyOf } from "./saving/copies.js";
import { post } from "./server.js";
import type { Checkable, Range } from "./surface.js";

const RECHECK_DELAY = 1200;
const MOST_LISTED = 12;
// An underscore within a word makes it a name in code. Around a word, it is emphasis.
const ADDRESS_OR_WORD = /(?:https?:\/\/|www\.)\S+|[\p{L}\p{M}\p{N}]+(?:(?:_+|['’])[\p{L}\p{M}\p{N}]+)*/gu;
const SUMMARY_MARKUP = /<(code|kbd|samp|var|pre)\b[^]*?<\/\1>|<\/?[a-z!][^<>]*>|`[^`]*`|\]\([^()]*\)|&\w+;/gi;

type Mistake = Range & { word: string; place: Checkable };

/** Marks unknown words in the title, the editor and the summary, and lists them in a bar. Either leads to suggestions. */
export class SpellCheck {
  private readonly bar = byId("spelling");
  private readonly menu = byId("suggestions");
  private readonly title = new MarkedField(byId("title"));
  private readonly summary = new MarkedField(byId("summary"), SUMMARY_MARKUP);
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
      for (const place of this.places) place.markMistakes([]);
      editors.surface?.focus();
    });
    form().addEventListener("click", (event) => {
      const { surface } = editors;
      const mark = (event.target as Element).closest(".mistake");
      if (mark && surface) this.suggestAt(surface, { mark, at: surface.positionOf(mark) });
      for (const field of [this.title, this.summary]) this.suggestAt(field, field.markAt(event));
    });
  }

  private get places(): Checkable[] {
    return [this.title, this.editors.surface ?? [], this.summary].flat();
  }

  edited(): void {
    clearTimeout(this.timer);
    if (!this.bar.hidden) this.timer = window.setTimeout(() => void this.check(), RECHECK_DELAY);
  }

  private async check(): Promise<void> {
    const { title, summary, text, format, plugins } = copyOf(form());
    try {
      const answer = await post<{ available: boolean; words: string[] }>("spelling/check", {
        title,
        summary,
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

  private mistakesIn(place: Checkable): Mistake[] {
    return place
      .prose()
      .flatMap(({ from, text }) =>
        [...text.matchAll(ADDRESS_OR_WORD)]
          .filter(([found]) => this.unknown.has(found) && !this.ignored.has(found))
          .map(({ 0: word, index }) => ({ word, place, from: from + index, to: from + index + word.length })),
      );
  }

  private mistakesOf(misspelt: string): Mistake[] {
    return this.places.flatMap((place) => this.mistakesIn(place)).filter((each) => each.word === misspelt);
  }

  /** The bar lists what the server found, also a word that cannot be marked because markup splits or encloses it. */
  private show(): void {
    for (const place of this.places) place.markMistakes(this.mistakesIn(place));
    const words = [...this.unknown].filter((each) => !this.ignored.has(each)).slice(0, MOST_LISTED);
    this.tell(words.length > 0 ? "toCheck" : "noMistakes", words);
  }

  private tell(state: ScriptWord, words: string[] = []): void {
    const [status, list] = this.bar.children as unknown as [HTMLElement, HTMLElement];
    if (status.textContent !== word(state)) status.textContent = word(state);
    // Buttons that stay keep the keyboard's focus.
    if ([...list.children].map((each) => each.textContent).join(" ") === words.join(" ")) return;
    const buttons = words.map((misspelt) => {
      const listed = button(misspelt, () => {
        const [first] = this.mistakesOf(misspelt);
        first?.place.reveal(first);
        void this.suggest(misspelt, listed);
      });
      return listed;
    });
    list.replaceChildren(...buttons);
  }

  private suggestAt(place: Checkable, clicked: { mark: Element; at: number } | undefined): void {
    if (!clicked) return;
    const mistake = this.mistakesIn(place).find(({ from, to }) => from <= clicked.at && clicked.at < to);
    if (mistake) void this.suggest(mistake.word, clicked.mark, mistake);
  }

  /** Mends the word at `only`, or without that the word wherever it stands. */
  private mend(misspelt: string, text: string, only?: Mistake): void {
    const chosen = this.mistakesOf(misspelt).filter(
      ({ place, from }) => !only || (place === only.place && from === only.from),
    );
    for (const place of new Set(chosen.map((each) => each.place))) {
      place.replace(
        chosen.filter((each) => each.place === place),
        text,
      );
    }
    if (this.mistakesOf(misspelt).length === 0) this.unknown.delete(misspelt);
  }

  private async suggest(misspelt: string, near: Element, only?: Mistake): Promise<void> {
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
          else only.place.focus();
        },
        className,
      );
    const ignore = (): unknown => this.ignored.add(misspelt);
    const remark = (textContent: string): Element => element("p", { className: "muted", textContent });
    const offers =
      this.mistakesOf(misspelt).length > 0
        ? suggestions.map((text) => choice(text, () => this.mend(misspelt, text, only), "suggestion"))
        : [word("mendByHand"), ...suggestions].map(remark);
    this.menu.replaceChildren(
      ...offers,
      ...(suggestions.length === 0 ? [remark(word("noSuggestions"))] : []),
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
