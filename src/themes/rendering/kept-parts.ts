import { hash } from "node:crypto";
import type { Part } from "../../platform/cache/cache.js";
import { entryScope, Freshness, weblogScope } from "../../platform/cache/freshness.js";
import { isWorthAPiece } from "../../platform/http/gzip-pieces.js";
import { UNSET, type PartKeeper, type Place, type Render, type Scope } from "../../templating/scope.js";
import { Safe, type Value } from "../../templating/values.js";
import type { TemplatePage } from "./template-page.js";
import type { Facet } from "./variables.js";

// Any macro, block, include or loop may be a part that pages share. Rendering one shows what it reads: variables
// from around it, facets of the page, and scopes of the cache. From then on its output is kept under their values.

/** A cheaper part is rendered in less time than it is looked up. */
const FEWEST_STEPS = 60;
const MOST_INPUTS = 24;
const LONGEST_INPUT = 200;
const MOST_ENTRIES = 10;
const MOST_LINKS = 300;
const LONGEST_LINK = 2000;
/** A place that gives nothing to keep so often in a row is left alone for a time. */
const FAILURES_TO_REST = 4;
const REST = 200;

/** What has been learnt about one place in the templates. */
export interface Lesson {
  names: string[];
  facets: Facet[];
  /** Stands for the place and its inputs, once they are known. */
  key: string | undefined;
  failures: number;
  resting: number;
}

/** A part while it is rendered. */
interface Recording {
  outer: Recording | undefined;
  /** Scopes with a lower serial number were there before it. */
  serial: number;
  /** A macro's own scope, which ends with it. */
  ownScope: Scope | undefined;
  lesson: Lesson;
  isSpoilt: boolean;
  /** What the kept parts inside it cost. */
  innerSteps: number;
  entryIds: number[];
  links: string[];
}

/** Keeps and finds the parts of one pass over one page. */
export class KeptParts implements PartKeeper {
  /** The large parts that were found, in the page's order. */
  readonly reused: Part[] = [];
  private recording: Recording | undefined;
  private entryIds: number[] = [];

  constructor(
    private readonly page: TemplatePage,
    /** Names all that every part of this page depends on: the weblog, its templates and the audience. */
    private readonly prefix: string,
    private readonly lessons: Map<Place, Lesson>,
    /** The facets on which a variable of the page depends, or nothing if it is this page's alone. */
    private readonly facetsOf: (name: string) => Facet[] | undefined,
  ) {}

  get isRecording(): boolean {
    return this.recording !== undefined;
  }

  render(place: Place, scope: Scope, render: Render): string {
    // An entry's parts are not kept a second time inside a part that is that entry's already.
    if (this.recording?.entryIds.length) return render(scope);
    let lesson = this.lessons.get(place);
    if (!lesson)
      this.lessons.set(place, (lesson = { names: [], facets: [], key: undefined, failures: 0, resting: 0 }));
    if (lesson.resting > 0) return (lesson.resting--, render(scope));
    const key = this.keyOf(lesson, scope);
    if (key === undefined) return (fail(lesson), render(scope));

    const { cache } = this.page.parts;
    const store = this.entryIds.length > 0 ? cache.entryParts : cache.parts;
    const found = lesson.key && store.peek(key);
    const kept = found && !found.value.links?.includes(this.page.view.url) && found;
    if (!kept) return this.record(place, lesson, scope, render, (part, own) => store.put(key, part, own));
    lesson.failures = 0;
    this.page.freshness.include(kept);
    this.page.budget.spend(kept.value.steps);
    if (kept.value.text.length > 1000 && isWorthAPiece(kept.value.text)) this.reused.push(kept.value);
    if (this.recording) {
      this.recording.innerSteps += kept.value.steps;
      for (const name of lesson.names) this.noteRead(name, scope.reachOf(name));
      for (const facet of lesson.facets) this.noteFacet(facet);
      for (const link of kept.value.links ?? []) this.noteLink(link);
    }
    return kept.value.text;
  }

  private record(
    place: Place,
    lesson: Lesson,
    scope: Scope,
    render: Render,
    keep: (part: Part, freshness: Freshness) => unknown,
  ): string {
    const { page, entryIds } = this;
    const { freshness, budget } = page;
    const { spent, identitiesCompared } = budget;
    const keyBefore = lesson.key;
    const own = (page.freshness = new Freshness(freshness.since));
    const recording: Recording = (this.recording = {
      outer: this.recording,
      serial: scope.run.serial,
      ownScope: place.hasOwnScope ? scope : undefined,
      lesson,
      isSpoilt: false,
      innerSteps: 0,
      entryIds,
      links: [],
    });
    let text: string;
    try {
      text = render(scope);
    } finally {
      this.recording = recording.outer;
      page.freshness = freshness;
      freshness.include(own);
      lesson.key ??= keyOfLesson(place, lesson);
    }

    const steps = budget.spent - spent;
    // What stands in for data that is still to be loaded must not be kept.
    if (page.isWaiting || recording.links.includes(page.view.url)) return text;
    const isCheap = steps - recording.innerSteps < FEWEST_STEPS;
    if (recording.isSpoilt || isCheap || budget.identitiesCompared !== identitiesCompared) fail(lesson);
    else if (lesson.key === keyBefore) {
      lesson.failures = 0;
      own.dependsOn(weblogScope(page.weblog));
      for (const id of entryIds) own.dependsOn(entryScope({ id }));
      // Searching a text makes one piece of it, and lets go of the many that it was joined from.
      text.includes("\0");
      keep({ text, steps, links: recording.links.length > 0 ? recording.links : undefined }, own);
      recording.innerSteps = steps;
    }
    if (this.recording) this.recording.innerSteps += recording.innerSteps;
    return text;
  }

  /** Nothing if some input cannot be told by a key. */
  private keyOf({ key: start = "", names, facets }: Lesson, scope: Scope): string | undefined {
    if (this.entryIds.length > 0) this.entryIds = [];
    let key = this.prefix + start;
    for (const facet of facets) {
      const value = facet.of(this.page);
      if (value === undefined) return undefined;
      key += `|${value}`;
    }
    for (const name of names) {
      const value = this.keyOfValue(scope.peek(name));
      if (value === undefined) return undefined;
      key += value;
    }
    return key;
  }

  private keyOfValue(value: Value | typeof UNSET): string | undefined {
    if (value === UNSET) return "|";
    if (typeof value === "string")
      return value.length > LONGEST_INPUT ? undefined : `|${value.length}"${value}`;
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "|-0" : `|${value}`;
    if (value instanceof Date) return `|@${value.getTime()}`;
    if (value instanceof Safe)
      return value.html.length > LONGEST_INPUT ? undefined : `|${value.html.length}<${value.html}`;
    if (!Array.isArray(value)) return this.keyOfEntry(value);
    const keys = value.length > MOST_ENTRIES ? [undefined] : value.map((each) => this.keyOfEntry(each));
    return keys.includes(undefined) ? undefined : `|[${keys.join("")}]`;
  }

  private keyOfEntry(value: Value): string | undefined {
    const id = this.page.listedEntries.get(value);
    if (id === undefined) return undefined;
    // A recording may hold on to the list as it was.
    this.entryIds = [...this.entryIds, id];
    // An entry's category knows whether it is the page's.
    return `|#${id}/${this.page.view.category?.id}`;
  }

  noteRead(name: string, reach: number): void {
    for (let each = this.recording; each && each.serial > reach; each = each.outer)
      learn(each, each.lesson.names, name);
  }

  noteGlobal(name: string): void {
    const facets = this.facetsOf(name);
    if (!facets) return this.spoil();
    for (const facet of facets) this.noteFacet(facet);
  }

  noteFacet(facet: Facet): void {
    if (facet.of(this.page) === undefined) return this.spoil();
    for (let each = this.recording; each; each = each.outer) learn(each, each.lesson.facets, facet);
  }

  /** For an address that was asked whether it is the page's. The part then serves every page but that one. */
  noteLink(link: string): void {
    for (let each = this.recording; each; each = each.outer) {
      if (each.links.length < MOST_LINKS && link.length <= LONGEST_LINK) each.links.push(link);
      else each.isSpoilt = true;
    }
  }

  noteChange(serial: number, scope?: Scope): void {
    for (let each = this.recording; each && each.serial > serial; each = each.outer)
      if (!scope || scope !== each.ownScope) each.isSpoilt = true;
  }

  /** Says that all parts under way hold something of this page alone. */
  spoil(): void {
    for (let each = this.recording; each; each = each.outer) each.isSpoilt = true;
  }
}

function learn<T>(recording: Recording, known: T[], input: T): void {
  if (recording.isSpoilt || known.includes(input)) return;
  if (known.length >= MOST_INPUTS) recording.isSpoilt = true;
  else {
    known.push(input);
    // A macro that calls itself shares this lesson, so its key must not stand for fewer inputs than it has.
    recording.lesson.key = undefined;
  }
}

function fail(lesson: Lesson): void {
  if (++lesson.failures >= FAILURES_TO_REST) lesson.resting = REST;
}

const keyOfLesson = ({ id }: Place, { names, facets }: Lesson): string =>
  hash("sha1", JSON.stringify([id, names, facets.map(({ name }) => name)]), "base64url").slice(0, 12);
