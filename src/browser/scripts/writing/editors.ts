import type { ScriptWord } from "../../../entries/form/script-words.js";
import type { Writing } from "./convert.js";
import { byId, element, field, form, note, word } from "./page.js";
import type { Surface, SurfaceOptions } from "./surface.js";
import { submitAfterUploads, upload } from "./uploads.js";

const COUNT_DELAY = 400;
// Where words are written without spaces, each character counts as one.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|[\p{L}\p{N}][^\s${UNSPACED}]*`, "gu");

type Typed = "text" | "summary";
type Create = (options: SurfaceOptions) => Surface;

const tickedPlugins = (): string[] =>
  [...form().querySelectorAll<HTMLInputElement>("[name=plugins]:checked")].map(({ value }) => value);

/** Loads an editor. For a text that it cannot hold, the function gives nothing. */
async function loaderOf(editor: string): Promise<(text: string) => Create | undefined> {
  if (editor !== "rich") {
    const { sourceEditor } = await import("./source-editor.js");
    return (text) => (options) => sourceEditor(text, editor === "markdown" ? editor : "html", options);
  }
  const { canHold, lookOfTyped, richEditor } = await import("./rich/rich-editor.js");
  return (text) => {
    const html = lookOfTyped(text, tickedPlugins());
    return canHold(html) ? (options) => richEditor(html, options) : undefined;
  };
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
  /** For each field that is typed as HTML, what writes out its paragraphs. */
  private paragraphs: Partial<Record<Typed, (edited: string) => string>> = {};
  private switching = Promise.resolve();
  private countTimer: number | undefined;

  constructor(private readonly events: Pick<SurfaceOptions, "edited" | "moved">) {
    form().addEventListener("formdata", ({ formData }) => {
      formData.set("text", this.text);
      formData.set("summary", this.summary);
      formData.set("format", this.format);
    });
    this.choice.addEventListener("change", () => {
      this.switching = this.switching.then(() => this.switchTo(this.choice.value)).catch(() => this.stay());
    });
    form().addEventListener("input", ({ target }) => {
      if (["summary", "plugins"].includes((target as HTMLInputElement).name)) this.earlier.clear();
    });
    submitAfterUploads();
  }

  get text(): string {
    return this.surface && this.isEdited ? this.asSent("text", this.surface.source()) : this.textarea.value;
  }

  private get summary(): string {
    return this.asSent("summary", field("summary").value);
  }

  private get writing(): Writing {
    return { format: this.format, text: this.text, summary: this.summary };
  }

  private asSent(name: Typed, typed: string): string {
    return this.paragraphs[name]?.(typed) ?? typed;
  }

  async start(): Promise<void> {
    this.textarea.after(this.host);
    if (await this.open(this.format, () => this.writing)) {
      await this.open("html", () => this.writing);
      // Textile would begin to read the text, if its format were HTML.
      const isOffered = [...this.choice.options].some(({ value }) => value === "html");
      if (isOffered && !tickedPlugins().includes("textile")) this.format = "html";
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
    const refusal = await this.open(format, () => {
      const now = this.writing;
      this.earlier.set(now.format, now);
      return this.earlier.get(format) ?? convert(now, format, tickedPlugins());
    });
    if (!refusal) return this.events.edited();
    note(word(refusal));
    this.stay();
  }

  /** Opens an editor, or gives the reason why not. The texts are read only once the editor has loaded. */
  private async open(editor: string, read: () => Writing | undefined): Promise<ScriptWord | undefined> {
    const [{ hasOwnParagraphs, paragraphWriter, runsTogether }, load] = await Promise.all([
      import("../../../formatting/typed-paragraphs.js"),
      loaderOf(editor),
    ]);
    const next = read();
    if (!next) return "looksDifferent";
    const { format, text, summary } = next;
    const create = load(text);
    if (!create) return "cannotHold";
    this.format = format;
    if (field("summary").value !== summary) field("summary").value = summary;
    const isPlainHtml = (): boolean => !hasOwnParagraphs(this.format, tickedPlugins());
    const writerFor = (opened: string) => {
      const write = paragraphWriter(opened);
      return (edited: string) => (isPlainHtml() ? write(edited) : edited);
    };
    this.paragraphs = { summary: writerFor(summary), ...(editor === "html" && { text: writerFor(text) }) };
    this.mount(editor, text, create);
    note(editor === "html" && isPlainHtml() && runsTogether(text) ? word("runsTogether") : "");
    return undefined;
  }

  private mount(format: string, text: string, create: Create): void {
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
