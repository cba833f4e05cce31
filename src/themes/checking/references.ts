import { spelledOut, type Mention, type Outline } from "../../templating/outline.js";

type Argument = [place: number, keyword: string, usual?: string];

/** The macros and helpers that take the name of something in the weblog, and where they take it. */
const NAMING = {
  template: new Map<string, Argument>([
    ["includePage", [0, "name"]],
    ["pageUrl", [0, "name"]],
    ["showWeblogEntries", [0, "dayTemplate", "_day"]],
    ["showWeblogEntriesInCategory", [0, "dayTemplate"]],
  ]),
  category: new Map<string, Argument>([
    ["showWeblogEntriesInCategory", [2, "category"]],
    ["showRecentEntriesInCategory", [1, "category"]],
    ["showRecentEntryLinksInCategory", [1, "category"]],
    ["showWeblogSubcategoryChooser", [0, "path"]],
    ["getCategoryDays", [1, "category"]],
    ["getEntryLinks", [1, "category"]],
    ["categoryFeedUrl", [1, "path"]],
  ]),
  folder: new Map<string, Argument>(
    ["showBookmarks", "showFolder", "showOpmlLink", "getBookmarkFolder"].map((name) => [name, [0, "folder"]]),
  ),
};

/** The templates, categories or bookmark folders whose names a template hands to macros and helpers. */
export const namesPassedIn = (
  { calls }: Outline,
  kind: keyof typeof NAMING,
): Pick<Mention, "name" | "line">[] =>
  calls.flatMap(({ name: callee, args, keywords, line }) => {
    const argument = NAMING[kind].get(callee);
    if (!argument) return [];
    const [place, keyword, usual] = argument;
    const given = args[place] ?? keywords.find(([key]) => key === keyword)?.[1];
    return (given || !usual ? spelledOut(given) : [usual]).map((name) => ({ name, line }));
  });

/** Every template that this one includes, extends, imports or hands to a macro. */
export const templatesNamedIn = (outline: Outline): Mention[] => [
  ...outline.mentions.filter(({ kind }) => kind === "template"),
  ...namesPassedIn(outline, "template").map((each): Mention => ({
    ...each,
    kind: "template",
    isOptional: each.name === "_css",
  })),
];
