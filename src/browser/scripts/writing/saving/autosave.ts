import { byId, field, form, say, word } from "../page.js";
import { post, Refused } from "../server.js";
import { copyOf, dropCopy, keepCopy, type Autosaved, type Copy } from "./copies.js";

const PAUSE = 800;
const LONGEST_WAIT = 4000;
const COPY_DELAY = 200;
const RETRY_DELAY = 4000;

/** Sends the form to the server soon after each edit, and keeps a copy in the browser until it has arrived. */
export class Autosave {
  private edits = Number(field("edits").value);
  /** A form that was refused comes back with edits that the server may not have. */
  private savedEdits = 0;
  private waitingSince: number | undefined;
  private saveTimer: number | undefined;
  private copyTimer: number | undefined;
  private isSending = false;
  private isSubmitted = false;
  private hasCopy = true;
  private readonly showsConflict = document.getElementById("conflict") !== null;

  constructor() {
    if (this.showsConflict) {
      this.savedEdits = this.edits;
      dropCopy(copyOf(form()));
    }
    addEventListener("online", () => void this.save());
    addEventListener("pagehide", () => this.leave());
    document.addEventListener("visibilitychange", () => (document.hidden ? this.leave() : void this.save()));
    addEventListener("beforeunload", (event) => {
      this.copy();
      if (this.isBehind && !this.hasCopy && !this.isSubmitted) event.preventDefault();
    });
    addEventListener("submit", ({ target, submitter, defaultPrevented }) => {
      if (target !== form() || defaultPrevented || submitter?.hasAttribute("formtarget")) return;
      this.copy();
      this.isSubmitted = true;
    });
    addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.save();
    });
  }

  private get isBehind(): boolean {
    return this.edits > this.savedEdits;
  }

  edited(): void {
    field("edits").value = String(++this.edits);
    this.isSubmitted = false;
    if (byId("save-trouble").hidden) showState("saving");
    this.copyTimer ??= window.setTimeout(() => this.copy(), COPY_DELAY);
    this.waitingSince ??= Date.now();
    this.saveIn(Math.min(PAUSE, this.waitingSince + LONGEST_WAIT - Date.now()));
  }

  private saveIn(delay: number): void {
    clearTimeout(this.saveTimer);
    this.saveTimer = window.setTimeout(() => void this.save(), delay);
  }

  private copy(): Copy | undefined {
    clearTimeout(this.copyTimer);
    this.copyTimer = undefined;
    if (!this.isBehind) return undefined;
    const copy = copyOf(form());
    if (!copy.id && !copy.title && !copy.summary && !copy.text) {
      dropCopy(copy);
      showState(undefined);
      return undefined;
    }
    this.hasCopy = keepCopy(copy);
    return copy;
  }

  /** There may be no later chance, so this does not wait for a request that is under way. */
  private leave(): void {
    this.isSending = false;
    void this.save();
  }

  private async save(): Promise<void> {
    this.waitingSince = undefined;
    const copy = this.copy();
    if (!copy || this.isSending || this.isSubmitted) return;
    this.isSending = true;
    try {
      const answer = await post<Autosaved>("autosave", copy);
      dropCopy(copy);
      if (Number(copy.edits) > this.savedEdits) this.arrived(answer, Number(copy.edits));
      if (this.isBehind) this.saveIn(PAUSE);
    } catch (error) {
      this.failed(error);
    } finally {
      this.isSending = false;
    }
  }

  private arrived(answer: Autosaved, edits: number): void {
    this.savedEdits = edits;
    if (answer.state === "saved") field("version").value = String(answer.version);
    if (answer.basis) field("_basis").value = answer.basis;
    if (!field("id").value && !this.isSubmitted) becomeEntry(answer);
    // The address may name a revision, which a reload would show in place of what was typed since.
    if (location.search && !this.isSubmitted) history.replaceState(null, "", answer.url);
    field("anchor").placeholder = answer.anchor;
    say("anchor-note", answer.anchorNote);
    Object.assign(byId("entry-status"), {
      className: `badge ${answer.status.name}`,
      textContent: answer.status.label,
    });
    say("dropped", answer.dropped);
    showTrouble(answer.state === "conflict" && !this.showsConflict ? word("conflict") : "");
    const { leftOut } = answer;
    Object.assign(byId("left-out"), { hidden: !leftOut, textContent: leftOut?.text ?? "" });
    if (this.isBehind) showState("saving");
    else if (leftOut) showState("failed", leftOut.label);
    else showState(answer.state === "saved" ? "saved" : "kept");
  }

  private failed(error: unknown): void {
    const status = error instanceof Refused ? error.status : 0;
    const reason =
      status === 401 ? word("loggedOut") : (status && (error as Refused).message) || word("offline");
    showState("failed");
    showTrouble(this.hasCopy ? reason : word("noCopy"), status === 401);
    // A text that is refused would be refused again, until it is edited.
    if (![403, 413, 422].includes(status)) this.saveIn(RETRY_DELAY);
  }
}

/** The first autosave makes a draft, and this page becomes that draft's. */
function becomeEntry({ id, url }: Autosaved): void {
  field("id").value = String(id);
  history.replaceState(null, "", url);
  form().setAttribute("action", url);
  const links = byId("entry-links");
  for (const link of links.querySelectorAll("a")) link.href = `${url}/${link.dataset.page}`;
  links.hidden = false;
}

function showState(
  state: "saving" | "saved" | "kept" | "failed" | undefined,
  text = state ? word(state) : "",
): void {
  const label = byId("save-state");
  if (label.className === (state ?? "") && label.textContent === text) return;
  label.className = state ?? "";
  label.textContent = text;
}

function showTrouble(text: string, offersLogin = false): void {
  const notice = byId("save-trouble");
  const [words, login] = notice.children as unknown as [HTMLElement, HTMLElement];
  notice.hidden = text === "";
  if (words.textContent !== text) words.textContent = text;
  login.hidden = !offersLogin;
}
