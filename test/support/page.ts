import { DomUtils, parseDocument } from "htmlparser2";

const tidy = (text) => text.replace(/\s+/g, " ").trim();

/** A response, read as a browser without scripts would read it. */
export class Page {
  #document;

  constructor(
    readonly url,
    readonly status,
    readonly headers,
    readonly bytes,
  ) {}

  get html() {
    return this.bytes.toString();
  }

  get json() {
    return JSON.parse(this.html);
  }

  /** The words on the page. */
  get text() {
    const [body] = this.all("body");
    return tidy(DomUtils.textContent(body ?? this.#root));
  }

  get #root() {
    return (this.#document ??= parseDocument(this.html));
  }

  /** Elements by `tag`, `.class` or `tag.class`. */
  all(selector, within = this.#root) {
    const [tag, name] = selector.split(".");
    const matches = (each) =>
      (!tag || each.name === tag) && (!name || each.attribs.class?.split(/\s+/).includes(name));
    return DomUtils.findAll(matches, within.children);
  }

  texts(selector) {
    return this.all(selector).map((each) => tidy(DomUtils.textContent(each)));
  }

  /** Where the first link with this text leads. */
  link(text) {
    return this.all("a").find((each) => tidy(DomUtils.textContent(each)) === text)?.attribs.href;
  }

  /** The session token of the page's forms. */
  get token() {
    return this.all("input").find((each) => each.attribs.name === "_token")?.attribs.value;
  }

  /** What pressing the button with this text would send, and where. */
  form(buttonText) {
    const button = this.all("button").find((each) => tidy(DomUtils.textContent(each)) === buttonText);
    if (!button)
      throw new Error(
        `No button "${buttonText}" on ${this.url} (${this.status}): ${this.text.slice(0, 600)}`,
      );
    return this.formOf(button);
  }

  formOf(button) {
    const owns = (form, control) =>
      control.attribs.form
        ? control.attribs.form === form.attribs.id
        : this.all(control.name, form).includes(control);
    const form = this.all("form").find((each) => owns(each, button));
    if (!form) return undefined;
    const controls = DomUtils.findAll(
      (each) => /^(input|select|textarea)$/.test(each.name),
      this.#root.children,
    );
    const fields = new URLSearchParams();
    const own = controls.filter((each) => owns(form, each));
    for (const control of [...own, button]) {
      const value = this.#valueOf(control);
      if (control.attribs.name && value !== undefined) fields.append(control.attribs.name, value);
    }
    const method = (button.attribs.formmethod ?? form.attribs.method ?? "get").toUpperCase();
    const action = button.attribs.formaction ?? form.attribs.action ?? this.url;
    return { method, action, fields, controls: own, hasFiles: "enctype" in form.attribs };
  }

  #valueOf(control) {
    const { type, value = "", checked, disabled } = control.attribs;
    if (disabled !== undefined || type === "file") return undefined;
    if (control.name === "textarea")
      return DomUtils.textContent(control).replace(/^\n/, "").replace(/\r?\n/g, "\r\n");
    if (control.name === "select") {
      const options = this.all("option", control);
      return (options.find((each) => "selected" in each.attribs) ?? options[0])?.attribs.value;
    }
    return /^(checkbox|radio)$/.test(type) && checked === undefined ? undefined : value;
  }
}
