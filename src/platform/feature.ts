import type { RequestHandler } from "express";
import type { Subscription } from "./hooks.js";
import type { EditorRoute } from "./http/editor-routes.js";
import type { PublicRoute } from "./http/public-routes.js";
import type { Task } from "./jobs/tasks.js";
import type { Parts } from "./parts.js";
import type { Setting } from "./settings/setting.js";

/** What a feature adds to the server. Each folder's `index.ts` exports one. */
export interface Feature {
  /** Runs after the session is read and before any route. */
  middleware?: (parts: Parts) => RequestHandler[];
  /** Pages behind a gate, whose forms carry a session token. */
  routes?: EditorRoute[];
  /** Pages for readers, and endpoints for programs. */
  publicRoutes?: PublicRoute[];
  /** What every view of the editor and of the site's own pages may use. */
  layoutData?: (parts: Parts) => object;
  settings?: Setting[];
  /** Shown on each weblog's Settings page, and read with `weblogSetting`. */
  weblogSettings?: Setting[];
  tasks?: Task[];
  subscriptions?: Subscription[];
  /** Begins work that lasts as long as the server, and returns the function that ends it. */
  start?: (parts: Parts) => () => Promise<void> | void;
}
