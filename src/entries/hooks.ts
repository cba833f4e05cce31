import type { Actor } from "../platform/actor.js";
import { Hook } from "../platform/hooks.js";
import type { Notice } from "../platform/http/notices.js";
import type { Panel } from "../platform/http/replies.js";
import type { WeblogVisit } from "../weblogs/member-gate.js";
import type { Weblog } from "../weblogs/weblog.js";
import type { Entry } from "./entry.js";

export interface EntryChange {
  actor: Actor;
  weblog: Weblog;
  entry: Entry;
  /** Nothing for a new entry. */
  before: Entry | undefined;
  /** An import: nobody is to be pinged or mailed. */
  quiet: boolean;
}

/** Runs in the transaction of every change to an entry, its status included. */
export const entrySaved = new Hook<EntryChange>();

/** What readers can tell of a change. An import makes no events, nor does a weblog of which nobody may be told. */
export interface EntryEvent {
  /** A scheduled entry appears at its time. One that is unpublished, trashed or put off is withdrawn. */
  type: "appeared" | "changed" | "withdrawn";
  weblog: Weblog;
  entry: Entry;
  /** The entry as readers knew it. Nothing if it has just appeared. */
  before: Entry | undefined;
}

/** For whatever tells the world. It runs in a transaction, so a listener queues a job and calls nobody. */
export const entryEvents = new Hook<EntryEvent>();

export interface ImportedEntries {
  weblog: Weblog;
  entries: Entry[];
}

/** Runs in place of `entrySaved` for the new entries of an import, a batch at a time. */
export const entriesImported = new Hook<ImportedEntries>();

/** Runs after the last batch of an import that added entries, outside any transaction. */
export const importEnded = new Hook<{ weblog: Weblog }>();

/** What a new entry has where its writer says nothing. */
export const entryDefaults = new Hook<{ weblog: Weblog }, Partial<Entry>>();

/** Fields that other features add inside the entry form. `values` fills them. An `order` below 0 is a note above it. */
export const entryFormPanels = new Hook<WeblogVisit & { entry: Entry | undefined }, Panel | undefined>();

/** Turns such fields into input for `saveEntry`. It runs before the transaction, and may be slow but for an autosave. */
export const entryFormSubmitted = new Hook<
  WeblogVisit & { entry: Entry | undefined; isAutosave: boolean },
  { input?: object; notices?: Notice[] } | undefined
>();

/** Sections below the form of a saved entry, which may hold forms of their own. */
export const entryPagePanels = new Hook<WeblogVisit & { entry: Entry }, Panel | undefined>();
