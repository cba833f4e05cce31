import type { WeblogView } from "../rendering/template-page.js";
import { homeTemplate, type PageTemplate } from "../rendering/template-set.js";
import { changedNames, reachedPieces, type Design } from "./design.js";
import type { Result, Trial } from "./trial.js";

export type Harm = "fails" | "blank" | "noEntries" | "noText" | "noTitle" | "noLanguage";

/** One page, as a change would leave it. */
export interface Comparison {
  view: WeblogView;
  /** The template whose own page it is. */
  page?: PageTemplate;
  before: Result | undefined;
  after: Result;
  harms: Harm[];
}

/** What is worse than it was. A page that is new has nothing to lose, but it can fail. */
function harmsOf({ view, page, before, after }: Omit<Comparison, "harms">): Harm[] {
  if (after.error) return before?.error ? [] : ["fails"];
  if (!before) return [];
  const isHtml = (page?.contentType ?? "text/html") === "text/html";
  if (after.isBlank && isHtml) return before.isBlank ? [] : ["blank"];
  // The stock theme shows the entries in the place of any page that fails, even of one that never had them.
  const hadOwn = before.showsEntries && view.kind !== "notFound" && !(page && before.error);
  const isFewer = hadOwn
    ? after.otherEntries <= before.otherEntries
    : before.otherEntries > 0 && !after.otherEntries;
  if (view.kind !== "entry") return !after.showsEntries && isFewer ? ["noEntries"] : [];
  if (hadOwn && !after.showsEntries) return ["noText"];
  const harms: Harm[] = [];
  if (before.hasOwnTitle && !after.hasOwnTitle) harms.push("noTitle");
  if (before.hasLanguage && !after.hasLanguage) harms.push("noLanguage");
  return harms;
}

const compared = (pair: Omit<Comparison, "harms">): Comparison => ({ ...pair, harms: harmsOf(pair) });

/** Tries the weblog's pages with and without a change. */
export async function comparePages(trial: Trial, before: Design, after: Design): Promise<Comparison[]> {
  const changed = changedNames(before, after);
  const home = homeTemplate(after.pages);
  const served = after.pages.filter(({ name, link }) => link && name !== home);
  const all: Comparison[] = [];

  async function tryUsual(views: WeblogView[]): Promise<void> {
    for (const view of views) {
      if (trial.isSpent) return;
      all.push(
        compared({ view, before: await trial.run(before, view), after: await trial.run(after, view) }),
      );
    }
  }

  async function tryOwn(pages: PageTemplate[]): Promise<void> {
    for (const page of pages) {
      if (trial.isSpent) return;
      const view = trial.viewOf(page);
      const result = await trial.run(after, view);
      const earlier = before.pages.find(({ id, name }) => (id ? id === page.id : name === page.name));
      // A new page in the weblog's frame is not to blame for what fails there already.
      const inherited =
        result.error && all.find((each) => each.before?.error?.message === result.error?.message);
      const wasServed = earlier && (earlier.link || earlier.name === homeTemplate(before.pages));
      const was = wasServed ? await trial.run(before, trial.viewOf(earlier)) : inherited?.before;
      all.push(compared({ view, page, before: was, after: result }));
    }
  }

  // The likeliest to suffer come first, as dear templates may use up the trial.
  const usual = await trial.usualViews();
  await tryUsual(usual.slice(0, 2));
  await tryOwn(served.filter(({ name }) => changed.includes(name)));
  await tryUsual(usual.slice(2));
  await tryOwn(served.filter(({ name }) => !changed.includes(name)));

  // Another home page is meant to show something else. It is enough that the entries have a page.
  const [front] = all;
  const entriesMoved = all.some(
    ({ page, after: result }) => page?.contentType === "text/html" && result.showsEntries,
  );
  if (front && home !== homeTemplate(before.pages) && entriesMoved)
    front.harms = front.harms.filter((harm) => harm !== "noEntries");
  return all;
}

const MOST_SUSPECTS = 12;

/** The templates to blame for a page's harm: those without whose change it would be spared. */
export async function culpritsOf(
  trial: Trial,
  before: Design,
  after: Design,
  harmed: Comparison,
): Promise<string[]> {
  const home = homeTemplate(after.pages);
  const reached = new Set([before, after].flatMap(reachedPieces).map(({ name }) => name));
  const suspects = changedNames(before, after).filter((name) => reached.has(name));
  const isNewHome = harmed.view.kind === "home" && home !== homeTemplate(before.pages);
  if (suspects.length === 0) return [harmed.page?.name ?? home];
  if (suspects.length === 1 && !isNewHome) return suspects;

  const culprits = [];
  for (const name of suspects.slice(0, MOST_SUSPECTS)) {
    if (trial.isSpent) break;
    const pieces = new Map(after.pieces);
    const earlier = before.pieces.get(name);
    if (earlier) pieces.set(name, earlier);
    else if (name === home || name === harmed.page?.name) continue;
    else pieces.delete(name);
    const result = await trial.run({ ...after, pieces }, harmed.view);
    const remaining = harmsOf({ ...harmed, after: result });
    if (!remaining.some((harm) => harm === "fails" || harmed.harms.includes(harm))) culprits.push(name);
  }
  if (culprits.length > 0) return culprits;
  return isNewHome ? [home] : suspects.slice(0, MOST_SUSPECTS);
}
