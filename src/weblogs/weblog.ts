import type { TeamRule } from "../platform/actor.js";
import type { Parts } from "../platform/parts.js";
import type { Setting } from "../platform/settings/setting.js";
import { storable } from "../platform/validation.js";

/** From the most open to the most closed. */
export const visibilities = ["public", "unlisted", "users", "members"] as const;
export type Visibility = (typeof visibilities)[number];

export interface Weblog {
  id: number;
  uuid: string;
  handle: string;
  /** As typed; it may hold HTML. */
  title: string;
  titleHtml: string;
  /** The title as plain text. */
  name: string;
  description: string;
  descriptionHtml: string;
  email: string;
  locale: string;
  timeZone: string;
  theme: string;
  entriesPerPage: number;
  /** An inactive weblog stays readable, but leaves the site's lists. */
  active: boolean;
  /** A disabled weblog is there for global admins alone. Ask readers.ts, and do not test this. */
  disabled: boolean;
  /** Ask readers.ts, and do not test this. */
  visibility: Visibility;
  /** The team that owns it, and a copy of that team's rules. */
  teamId: number | null;
  teamRules: TeamRule[];
  /** Its templates may run scripts. */
  trusted: boolean;
  settings: Record<string, unknown>;
  creatorId: number | null;
  createdAt: Date;
}

export const weblogSetting = <T>(weblog: Weblog, setting: Setting<T>): T =>
  (weblog.settings[setting.key] as T | undefined) ?? setting.default;

/** In any letter case. */
export const findWeblog = (parts: Parts, handle: string): Promise<Weblog | undefined> =>
  parts
    .db<Weblog>("weblogs")
    .where({ handle: storable(handle).toLowerCase() })
    .first();

export const findWeblogById = (parts: Parts, id: number): Promise<Weblog | undefined> =>
  parts.db<Weblog>("weblogs").where({ id }).first();
