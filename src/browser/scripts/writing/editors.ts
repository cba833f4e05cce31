import { withParagraphs } from "../../../formatting/paragraphs.js";
import { byId, element, field, form, note, word } from "./page.js";
import type { Surface, SurfaceOptions } from "./surface.js";
import { submitAfterUploads, upload } from "./uploads.js";

const COUNT_DELAY = 400;
// Where words are written without spaces, each character counts as one.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|[\p{L}\p{N}][^\s${UNSPACED}]*`, "gu");

interface Writing {
  format: string;
  text: string;
  summary: string;
}

/** Puts the chosen editor in the place of the text area, and carries the text from one editor to another. */
export class Editors {
  surface: Surface | undefined;
  private readonly textarea = field("text");
  private readonly choice = byId<HTMLSelectElement>("format");
  private readonly host = element("div", { className: "surface" });
  private format = this.choice.value;
  /** Until it is edited, the text is sent as it came, not as an editor would write it. */
  private isEdited = false;
  /** The text as it was in each format since the last edit, so that switching there and back loses nothing. */
  private readonly earlier = new Map<string, Writing>();
  private switching = Promise.resolve();
  private countTimer: number | undefined;

  constructor(private readonly events: Pick<SurfaceOptions, "edited" | "moved">) {
    form().addEventListener("formdata", ({ formData }) => {
      formData.set("text", this.text);
      formData.set("format", this.format);
    });
    this.choice.addEventListener("change", () => {
      this.switching = this.switching.then(() => this.switchTo(this.choice.value)).catch(() => this.stay());
    });
    field("summary").addEventListener("input", () => this.earlier.clear());
    submitAfterUploads();
  }

  get text(): string {
    return this.surface && this.isEdited ? this.surface.source() : this.textarea.value;
  }

  async start(): Promise<void> {
    this.textarea.after(this.host);
    if (!(await this.open(this.format, () => this.text))) {
      await this.open("html", () => this.text);
      if ([...this.choice.options].some(({ value }) => value === "html")) this.format = "html";
      this.stay();
      note(word("openedAsHtml"));
    }
    const hadFocus = document.activeElement === this.textarea;
    const label = form().querySelector("label[for=text]");
    label?.setAttribute("id", "text-label");
    label?.removeAttribute("for");
    this.textarea.hidden = true;
    if (hadFocus) this.surface?.focus();
  }

  addFiles(files: File[]): void {
    if (this.surface && files.length > 0) upload(files, this.surface.holdPlace());
  }

  private stay(): void {
    this.choice.value = this.format;
  }

  private async switchTo(format: string): Promise<void> {
    if (format === this.format) return;
    const { convert } = await import("./convert.js");
    let next: Writing | undefined;
    const opened = await this.open(format, () => {
      const now = { format: this.format, text: this.text, summary: field("summary").value };
      this.earlier.set(now.format, now);
      return (next = this.earlier.get(format) ?? { format, ...convert(now, format) }).text;
    });
    note(opened ? "" : word("cannotHold"));
    if (!opened || !next) return this.stay();
    this.format = format;
    field("summary").value = next.summary;
    this.events.edited();
  }

  /** False if that editor would lose some of the text. It is read only once the editor has loaded. */
  private async open(format: string, read: () => string): Promise<boolean> {
    if (format === "rich") {
      const { canHold, richEditor } = await import("./rich/rich-editor.js");
      const text = read();
      const plugins = new FormData(form()).getAll("plugins");
      const linesMatter = plugins.includes("lineBreaks") || plugins.includes("textile");
      if (!canHold(withParagraphs(text), linesMatter)) return false;
      this.mount(format, text, (options) => richEditor(withParagraphs(text), options));
    } else {
      const { sourceEditor } = await import("./source-editor.js");
      const text = read();
      this.mount(format, text, (options) =>
        sourceEditor(text, format === "markdown" ? format : "html", options),
      );
    }
    return true;
  }

  private mount(format: string, text: string, create: (options: SurfaceOptions) => Surface): void {
    this.surface?.destroy();
    this.surface = undefined;
    this.textarea.value = text;
    this.isEdited = false;
    this.host.dataset.format = format;
    this.surface = create({
      parent: this.host,
      placeholder: this.textarea.placeholder,
      attributes: {
        role: "textbox",
        "aria-multiline": "true",
        "aria-labelledby": "text-label",
        lang: this.textarea.lang,
      },
      edited: () => {
        this.isEdited = true;
        this.earlier.clear();
        this.countSoon();
        this.events.edited();
      },
      moved: this.events.moved,
      addFiles: (files) => this.addFiles(files),
    });
    this.countSoon(0);
    this.events.moved();
  }

  private countSoon(delay = COUNT_DELAY): void {
    clearTimeout(this.countTimer);
    this.countTimer = window.setTimeout(() => {
      const prose = this.surface?.prose().map(({ text }) => text) ?? [];
      const words = prose.join(" ").match(WORD);
      const count = byId("word-count");
      count.textContent = (words?.length ?? 0).toLocaleString(document.documentElement.lang);
      count.parentElement?.removeAttribute("hidden");
    }, delay);
  }
}
