import { message } from "../../platform/errors.js";
import type { Notice } from "../../platform/http/notices.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import type { Comparison } from "./compare-pages.js";
import { reachedPieces, type Design, type Piece } from "./design.js";
import { templatesNamedIn } from "./references.js";
import type { UnknownName } from "./unknown-names.js";

const MOST_PLACES = 6;

/** Each gives what `_layout` and `showHead` do. */
export const KEEPS = {
  noTitle: '<title>{{ view.title ~ " · " if view.title }}{{ website.name }}</title>',
  noLanguage: '<html lang="{{ website.locale }}" dir="{{ website.direction }}">',
};

/** The variables and macros by which entries get onto a page. */
const BRINGS_ENTRIES =
  /^(entries|days|getDays|showWeblogEntries\w*|showSearchResults|showEntry(Text|Content)|entry\.text)$/;

const PLACES = new Map([
  ["home", "templates.place.home"],
  ["entry", "templates.place.entry"],
  ["search", "templates.place.search"],
  ["notFound", "templates.place.notFound"],
]);

export function placesOf(t: Translate, harmed: Comparison[]): string {
  const names = harmed.map(
    ({ view, page }) => page?.name ?? t(PLACES.get(view.kind) ?? "templates.place.archives"),
  );
  const places = [...new Set(names)];
  return [...places.slice(0, MOST_PLACES), ...(places.length > MOST_PLACES ? ["…"] : [])].join(", ");
}

export const hintAt = ({ template, line, kind, name, meant }: UnknownName): Notice =>
  message(meant ? "templates.unknown.meant" : "templates.unknown", {
    name: template,
    line,
    kind,
    unknown: name.slice(0, 100),
    ...(meant && { meant }),
  });

const isEmpty = ({ tree }: Piece): boolean => tree.every((each) => each.type === "text" && !each.text.trim());

const sourcesOfEntries = (piece: Piece | undefined): string[] =>
  piece
    ? [
        ...piece.outline.mentions.filter(({ name }) => BRINGS_ENTRIES.test(name)),
        ...templatesNamedIn(piece.outline),
      ].map(({ name }) => name)
    : [];

/** What in a template's text loses the entries, where that can be seen and is not a misspelt name. */
export function causeIn(name: string, before: Design, after: Design): Notice[] {
  const piece = after.pieces.get(name);
  if (!piece) return [];
  if (isEmpty(piece)) return [message("templates.cause.empty", { name })];
  const wrapsPage = reachedPieces(after).some(({ outline }) =>
    outline.mentions.some((each) => each.name === "decorator_body"),
  );
  if (name === "_decorator" && !wrapsPage)
    return [message("templates.cause.noBody", { code: "{{ decorator_body }}" })];
  const kept = new Set(sourcesOfEntries(piece));
  const dropped = new Set(sourcesOfEntries(before.pieces.get(name)).filter((each) => !kept.has(each)));
  return dropped.size > 0
    ? [message("templates.cause.dropped", { name, dropped: [...dropped].join(", ") })]
    : [];
}
