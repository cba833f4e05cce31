import type { Notice } from "./notices.js";
import type { Fields } from "./request-fields.js";

export interface ViewReply {
  kind: "view";
  name: string;
  /** `values` fills the form's fields; after a refusal, what was typed replaces them. */
  data: { values?: object; notices?: Notice[] } & Fields;
  status?: number;
}

export type FinishedReply =
  | { kind: "page"; html: string; status: number }
  | { kind: "redirect"; url: string; notices: Notice[] }
  | { kind: "json"; data: unknown; status: number }
  | { kind: "sent" };

export type Reply = ViewReply | FinishedReply;

export const view = (name: string, data: ViewReply["data"] = {}): ViewReply => ({ kind: "view", name, data });

export const redirect = (url: string, ...notices: Notice[]): FinishedReply => ({
  kind: "redirect",
  url,
  notices,
});

/** Whether a browser that is sent to `path` stays on this site. */
export const isLocalPath = (path: unknown): path is string =>
  typeof path === "string" && /^\/(?![/\\])[!-~]*$/.test(path);

export const json = (data: unknown, status = 200): Reply => ({ kind: "json", data, status });

/** For a route that wrote the response itself, such as a download. */
export const sent: Reply = { kind: "sent" };

/** A view that one feature adds to another's page. It sees the page's data, and its own as `panel.data`. */
export interface Panel {
  view: string;
  order?: number;
  data?: object;
  /** For its fields, beside the page's own. */
  values?: object;
}

export const orderedPanels = (panels: (Panel | undefined)[]): Panel[] =>
  panels.filter((panel) => panel !== undefined).sort((a, b) => (a.order ?? 50) - (b.order ?? 50));

export const valuesOfPanels = (panels: Panel[]): Fields =>
  Object.assign({}, ...panels.map((panel) => panel.values)) as Fields;
