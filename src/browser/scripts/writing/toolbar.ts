import type { Editors } from "./editors.js";
import { ask, byId } from "./page.js";

const ACTIONS = /^(picture|table|rule|readMore|add|delete)/;

/** The row of tools above all three editors. It is one stop for Tab, and the arrow keys move within it. */
export class Toolbar {
  private readonly bar = byId("toolbar");
  private readonly buttons = [...this.bar.querySelectorAll("button")];

  constructor(private readonly editors: Editors) {
    const chooser = document.querySelector<HTMLInputElement>("#choose-pictures");
    chooser?.addEventListener("change", () => {
      editors.addFiles([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    for (const button of this.buttons) {
      const { tool = "" } = button.dataset;
      // The text keeps its selection, and a phone its keyboard.
      button.addEventListener("mousedown", (event) => event.preventDefault());
      button.addEventListener("click", () => {
        if (tool !== "picture" || editors.surface?.isActive(tool)) void editors.surface?.use(tool);
        else if (chooser) chooser.click();
        else void this.addPictureByAddress();
      });
    }
    this.bar.addEventListener("keydown", (event) => this.moveFocus(event));
    this.makeStop(this.buttons[0]);
  }

  refresh(): void {
    const { surface } = this.editors;
    if (!surface) return;
    this.bar.hidden = false;
    const isInTable = surface.isActive("table");
    this.bar.querySelector(".table-tools")?.toggleAttribute("hidden", !isInTable);
    for (const button of this.buttons) {
      const { tool = "" } = button.dataset;
      if (!ACTIONS.test(tool)) button.setAttribute("aria-pressed", String(surface.isActive(tool)));
      if (button.tabIndex === 0 && button.closest("[hidden]")) this.makeStop(this.buttons[0]);
    }
  }

  private async addPictureByAddress(): Promise<void> {
    const url = await ask("ask-picture", "");
    if (url) this.editors.surface?.holdPlace()([{ name: url, url, type: "image/*" }]);
  }

  private makeStop(stop: HTMLButtonElement | undefined): void {
    for (const button of this.buttons) button.tabIndex = button === stop ? 0 : -1;
  }

  private moveFocus(event: KeyboardEvent): void {
    const shown = this.buttons.filter((button) => !button.closest("[hidden]"));
    const at = shown.indexOf(event.target as HTMLButtonElement);
    const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = shown.at(to % shown.length);
    this.makeStop(next);
    next?.focus();
  }
}
