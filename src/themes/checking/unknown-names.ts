import { functions } from "../../templating/functions.js";
import { nearestName } from "../../templating/nearest.js";
import type { Mention } from "../../templating/outline.js";
import type { Vocabulary } from "../editor/vocabulary.js";
import { reachedPieces, type Design } from "./design.js";
import { templatesNamedIn } from "./references.js";

/** Variables that only some pages or places have, and that no list of the others holds. */
const OCCASIONAL = ["decorator_body", "day", "loop", "tag", "searchResults", "commentDraft", "undefined"];
const OCCASIONAL_MACROS = ["super", "caller"];

const MOST_LOOKED_AT = 50;
const MOST_CANDIDATES = 2000;

export interface UnknownName extends Mention {
  template: string;
  meant: string | undefined;
}

interface Unmatched extends Mention {
  template: string;
  candidates: string[];
  /** It may well be missing on purpose, so it counts only if it is close to a known name. */
  isDoubtful: boolean;
}

function unmatchedIn(design: Design, vocabulary: Vocabulary): Unmatched[] {
  const outlines = [...design.pieces.values()].map(({ outline }) => outline);
  // An included template sees the variables of whichever includes it, so a name that any of them sets is known.
  const [defined, blocks, keys] = (["defined", "blocks", "keys"] as const).map(
    (part) => new Set(outlines.flatMap((outline) => [...outline[part]])),
  ) as [Set<string>, Set<string>, Set<string>];
  const fields = new Map(Object.entries(vocabulary.variables));
  const macros = [
    ...vocabulary.macros.map(({ name }) => name),
    ...[...vocabulary.functions, ...functions.keys(), ...OCCASIONAL_MACROS, ...defined],
  ];
  const variables = [...fields.keys(), ...OCCASIONAL, ...defined];
  const known = new Set([...variables, ...macros]);
  const lists = {
    variable: [...known],
    macro: macros,
    block: [...blocks],
    template: [...design.pieces.keys()],
  };

  function candidatesFor({ kind, name }: Mention): string[] | undefined {
    if (kind === "template") return design.pieces.has(name) ? undefined : lists.template;
    if (kind === "block") return blocks.has(name) ? undefined : lists.block;
    if (kind !== "field") return known.has(name) ? undefined : lists[kind];
    const [variable = "", field = ""] = name.split(".");
    // A variable that a template sets may hold anything, but `entry` is nearly always an entry.
    const own = variable === "entry" || !defined.has(variable) ? fields.get(variable) : undefined;
    return own?.includes(field) || keys.has(field) ? undefined : own;
  }

  return reachedPieces(design).flatMap(({ name: template, outline }) =>
    [...outline.mentions.filter(({ kind }) => kind !== "template"), ...templatesNamedIn(outline)].flatMap(
      (mention) => {
        const { kind, name, isOptional } = mention;
        const candidates = isOptional || outline.optional.has(name) ? undefined : candidatesFor(mention);
        const isDoubtful = kind === "field" || outline.tested.has(name);
        return candidates ? [{ ...mention, template, candidates, isDoubtful }] : [];
      },
    ),
  );
}

/** The names that readers' templates would use in vain after a change, and did not before. */
export function newUnknownNames(before: Design, after: Design, vocabulary: Vocabulary): UnknownName[] {
  const idOf = ({ own }: Design, template: string): string | number =>
    own.find(({ name }) => name === template)?.id ?? template;
  const keyOf = (design: Design, { template, name }: Unmatched): string =>
    `${idOf(design, template)}/${name}`;
  const seen = new Set(unmatchedIn(before, vocabulary).map((each) => keyOf(before, each)));
  return unmatchedIn(after, vocabulary)
    .filter((each) => seen.size < seen.add(keyOf(after, each)).size)
    .slice(0, MOST_LOOKED_AT)
    .flatMap(({ candidates, isDoubtful, ...unknown }) => {
      const start = unknown.kind === "field" ? unknown.name.slice(0, unknown.name.indexOf(".") + 1) : "";
      const nearest = nearestName(unknown.name.slice(start.length), candidates.slice(0, MOST_CANDIDATES));
      return isDoubtful && !nearest ? [] : [{ ...unknown, meant: nearest && start + nearest }];
    });
}
