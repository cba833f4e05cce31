import { message } from "../../platform/errors.js";
import { warning, type Notice } from "../../platform/http/notices.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Parts } from "../../platform/parts.js";
import { failureOf, type Failure } from "../custom/failures.js";
import { vocabulary } from "../editor/vocabulary.js";
import { addressNotices, clashesWithPages } from "./addresses.js";
import { comparePages, culpritsOf, type Comparison, type Harm } from "./compare-pages.js";
import { changedNames, type Design } from "./design.js";
import { causeIn, hintAt, KEEPS, placesOf } from "./explain-harm.js";
import { Trial } from "./trial.js";
import { newUnknownNames, type UnknownName } from "./unknown-names.js";
import { lostUses } from "./uses.js";

const MOST_HINTS = 4;
const MOST_FAILURES = 3;

/** What a change of templates does to a weblog. Whatever was wrong before is left out. */
export interface Review {
  /** What it breaks and why. The editor asks before it goes on. */
  cautions: Notice[];
  /** What is worth knowing, but no reason to wait. */
  remarks: Notice[];
  losesEntries: boolean;
  /** A failure that readers would meet, and whether the change has a part in it. */
  failure?: Failure & { isRelated: boolean };
}

interface Change {
  parts: Parts;
  t: Translate;
  before: Design;
  after: Design;
}

export async function reviewChange(
  parts: Parts,
  t: Translate,
  before: Design,
  after: Design,
): Promise<Review> {
  const change = { parts, t, before, after };
  const pages = after.inUse ? await reviewPages(change) : { cautions: [], remarks: [], losesEntries: false };
  const addresses = addressNotices(parts, before, after);
  return {
    ...pages,
    cautions: [...lostUses(parts, before, after), ...pages.cautions, ...(await newClashes(change))],
    remarks: [...addresses, ...pages.remarks].slice(0, MOST_HINTS + 2).map(warning),
  };
}

async function newClashes({ parts, before, after }: Change): Promise<Notice[]> {
  const clashesIn = async ({ inUse, weblog, own }: Design): Promise<Notice[]> =>
    inUse ? clashesWithPages(parts, weblog, own) : [];
  const known = new Set((await clashesIn(before)).map((each) => JSON.stringify(each)));
  return (await clashesIn(after)).filter((each) => !known.has(JSON.stringify(each)));
}

async function reviewPages(change: Change): Promise<Review> {
  const { parts, before, after } = change;
  const trial = await Trial.of(parts, after.weblog);
  const pages = await comparePages(trial, before, after);
  const unknown = newUnknownNames(before, after, await vocabulary(parts, after.weblog, trial.entryView));
  const changed = changedNames(before, after);
  const harmedBy = (harm: Harm): Comparison[] => pages.filter(({ harms }) => harms.includes(harm));

  const failures = failureNotices(parts, harmedBy("fails"));
  const losses = await lossNotices(change, trial, harmedBy, unknown);
  const frame = (["noTitle", "noLanguage"] as const)
    .filter((harm) => harmedBy(harm).length > 0)
    .map((harm) => message(`templates.harm.${harm}`, { code: KEEPS[harm] }));
  // A decorator takes these from pages that have them. Any other template may leave them out by design.
  const isDecoratorsDoing = changed.includes("_decorator") && after.pieces.has("_decorator");

  const errors = pages.flatMap(({ after: { error } }) => error ?? []);
  const isToldAlready = ({ name, meant }: UnknownName): boolean =>
    !meant && failures.some(({ values }) => String(values?.problem).includes(`"${name}"`));
  const hints = unknown
    .filter((each) => !isToldAlready(each))
    .slice(0, MOST_HINTS)
    .map(hintAt);
  // Such a name fails whichever page comes to it, also one that was not tried.
  const willFail = errors.length === 0 && unknown.some(({ kind }) => kind === "macro" || kind === "template");
  const asks = failures.length + losses.length > 0 || willFail;

  const related =
    harmedBy("fails")[0]?.after.error ?? errors.find(({ template = "" }) => changed.includes(template));
  const error = related ?? errors[0];
  return {
    cautions: [...failures, ...losses, ...(asks ? hints : []), ...(isDecoratorsDoing ? frame : [])],
    remarks: [...(asks ? [] : hints), ...(isDecoratorsDoing ? [] : frame)],
    losesEntries: losses.length > 0,
    ...(error && { failure: { ...failureOf(parts, error, ""), isRelated: error === related } }),
  };
}

function failureNotices(parts: Parts, failing: Comparison[]): Notice[] {
  const byCause = new Map<string, Notice>();
  for (const { page, after } of failing) {
    if (!after.error) continue;
    const { template: name, line, message: problem } = failureOf(parts, after.error, "");
    const key = page && page.contentType !== "text/html" ? "templates.harm.error" : "templates.harm.fails";
    const cause = `${name}/${problem}`;
    if (!byCause.has(cause)) byCause.set(cause, message(key, { name, line: line ?? 0, problem }));
  }
  return [...byCause.values()].slice(0, MOST_FAILURES);
}

async function lossNotices(
  { t, before, after }: Change,
  trial: Trial,
  harmedBy: (harm: Harm) => Comparison[],
  unknown: UnknownName[],
): Promise<Notice[]> {
  const notices = [];
  const blamed = new Set<string>();
  for (const harm of ["blank", "noEntries", "noText"] as const) {
    const harmed = harmedBy(harm);
    if (!harmed[0]) continue;
    const culprits = await culpritsOf(trial, before, after, harmed[0]);
    for (const name of culprits) blamed.add(name);
    notices.push(
      message(`templates.harm.${harm}`, { names: culprits.join(", "), places: placesOf(t, harmed) }),
    );
  }
  const misspelt = new Set(unknown.filter(({ meant }) => meant).map(({ template }) => template));
  return [
    ...notices,
    ...[...blamed].flatMap((name) => (misspelt.has(name) ? [] : causeIn(name, before, after))),
  ];
}
