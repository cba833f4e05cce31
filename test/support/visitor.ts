import { Page } from "./page.js";

export const PASSWORD = "correct horse battery";

/** Someone with a browser that keeps cookies, follows redirects and runs no script. */
export class Visitor {
  cookies = new Map();
  headers = {};

  constructor(readonly url) {}

  get cookieHeader() {
    return [...this.cookies].map((pair) => pair.join("=")).join("; ");
  }

  /** One request, with no redirect followed. `path` includes any base path. */
  async request(path, { headers = {}, ...options } = {}) {
    const cookie = this.cookieHeader;
    const address = new URL(path, this.url);
    const response = await fetch(address, {
      redirect: "manual",
      headers: { Accept: "text/html,*/*", ...(cookie && { cookie }), ...this.headers, ...headers },
      ...options,
    });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const bytes = Buffer.from(await response.arrayBuffer());
    return new Page(address.pathname + address.search, response.status, response.headers, bytes);
  }

  async open(path, options = {}) {
    const page = await this.request(path, options);
    const location = page.headers.get("location");
    if (!location) return page;
    const next = new URL(location, new URL(page.url, this.url));
    return next.origin === new URL(this.url).origin ? this.open(next.href) : page;
  }

  /** The words of a page that must be there. */
  async read(path) {
    const page = await this.open(path);
    if (page.status !== 200) throw new Error(`${path} answered ${page.status}: ${page.text.slice(0, 600)}`);
    return page.text;
  }

  /** Fills in a form, on a page or at a path, and presses one of its buttons. A list ticks several boxes. */
  async submit(where, button, values = {}) {
    const page = typeof where === "string" ? await this.open(where) : where;
    const { method, action, fields } = page.form(button);
    for (const [name, value] of Object.entries(values)) {
      fields.delete(name);
      for (const each of [value].flat()) fields.append(name, String(each));
    }
    if (method === "GET") return this.open(`${action.split("?")[0]}?${fields}`);
    return this.open(action, {
      method,
      body: fields,
      headers: { Referer: new URL(page.url, this.url).href },
    });
  }

  logIn(username, password = PASSWORD) {
    return this.submit(`${this.url}login`, "Login", { username, password });
  }
}
