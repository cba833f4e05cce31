import type { Actor } from "../platform/actor.js";
import { Hook } from "../platform/hooks.js";
import type { UserVisit } from "../platform/http/gates.js";
import type { Panel } from "../platform/http/replies.js";
import type { Feed } from "../platform/syndication/feed.js";
import type { WeblogVisit } from "./member-gate.js";
import type { Weblog } from "./weblog.js";

export const weblogCreated = new Hook<{ actor: Actor; weblog: Weblog }>();

export const weblogChanged = new Hook<{ before: Weblog; weblog: Weblog }>();

/** A weblog that was public has got another visibility, and what was told of it is to be taken back. */
export const weblogLeftPublic = new Hook<Weblog>();

/** Runs in the deleting transaction, while the weblog's rows are still there. Remove files with `afterCommit`. */
export const weblogDeleted = new Hook<{ weblog: Weblog }>();

export interface ThemeChoice {
  value: string;
  label: string;
  pictureUrl?: string | undefined;
}

/** The themes that a new weblog may have. */
export const themeChoices = new Hook<undefined, ThemeChoice[]>();

/** Sections below the form of the Settings page. */
export const settingsPanels = new Hook<WeblogVisit, Panel | undefined>();

/** Sections at the end of the Members page. */
export const membersPanels = new Hook<WeblogVisit, Panel | undefined>();

/** Sections at the top of the Main Menu. */
export const mainMenuPanels = new Hook<UserVisit, Panel | undefined>();

/** What features add to a weblog's feed, or with no weblog to the site's. */
export const feedAdditions = new Hook<
  { weblog: Weblog | undefined; feed: Feed },
  Partial<Feed> | undefined
>();
