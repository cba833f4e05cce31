import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { html } from "@codemirror/lang-html";
import { markdown, markdownLanguage } from "@codemirror/lang-markdown";
import { ensureSyntaxTree, syntaxHighlighting, syntaxTree } from "@codemirror/language";
import { StateEffect, StateField, type EditorState } from "@codemirror/state";
import { Decoration, EditorView, keymap, placeholder, type DecorationSet } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { askForLink } from "./page.js";
import { fileMarkup, linkSnippet, snippets, type Language, type Snippet } from "./source-tools.js";
import type { Range, Surface, SurfaceOptions } from "./surface.js";
import { filesIn } from "./uploads.js";

const PARSE_TIME = 50;
const NOT_PROSE =
  /^(\w*Tag|InlineCode|FencedCode|CodeBlock|URL|Autolink|Comment\w*|Entity\w*|CharacterReference|ListMark)$/;
const CODE_ELEMENT = /^<(pre|code|kbd|samp|var|script|style)[\s>]/i;

const setMistakes = StateEffect.define<Range[]>();
const mistake = Decoration.mark({ class: "mistake" });
const mistakes = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes }) {
    const ranges = effects.find((effect) => effect.is(setMistakes))?.value;
    return ranges
      ? Decoration.set(ranges.map(({ from, to }) => mistake.range(from, to)))
      : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The editor for Markdown and for HTML. */
export function sourceEditor(text: string, language: Language, options: SurfaceOptions): Surface {
  const places = new Set<{ at: number }>();
  const takeFiles = (transfer: DataTransfer | null, at?: number | null): boolean => {
    const files = filesIn(transfer);
    if (files.length === 0) return false;
    if (typeof at === "number") view.dispatch({ selection: { anchor: at } });
    options.addFiles(files);
    return true;
  };
  const use = async (tool: string): Promise<void> => {
    const address = tool === "link" ? await askForLink() : undefined;
    const snippet = address ? linkSnippet(language, address) : snippets[language][tool];
    if (snippet) insertSnippet(view, snippet, address);
    view.focus();
  };
  const shortcuts = Object.entries({ "Mod-b": "bold", "Mod-i": "italic", "Mod-k": "link" }).map(
    ([key, tool]) => ({ key, run: () => (void use(tool), true) }),
  );
  const view: EditorView = new EditorView({
    parent: options.parent,
    doc: text,
    extensions: [
      history(),
      keymap.of([...shortcuts, ...defaultKeymap, ...historyKeymap]),
      language === "markdown" ? markdown({ base: markdownLanguage }) : html({ autoCloseTags: false }),
      syntaxHighlighting(classHighlighter),
      placeholder(options.placeholder),
      mistakes,
      EditorView.lineWrapping,
      EditorView.perLineTextDirection.of(true),
      EditorView.contentAttributes.of({ ...options.attributes, spellcheck: String(language === "markdown") }),
      EditorView.domEventHandlers({
        paste: (event) => takeFiles(event.clipboardData),
        drop: (event) =>
          takeFiles(event.dataTransfer, view.posAtCoords({ x: event.clientX, y: event.clientY })),
      }),
      EditorView.updateListener.of(({ docChanged, changes }) => {
        if (!docChanged) return;
        for (const place of places) place.at = changes.mapPos(place.at);
        options.edited();
      }),
    ],
  });

  return {
    source: () => view.state.doc.toString(),
    prose: () => proseOf(view.state),
    focus: () => view.focus(),
    destroy: () => view.destroy(),
    use,
    isActive: () => false,
    holdPlace() {
      const place = { at: view.state.selection.main.to };
      places.add(place);
      return (files) => {
        places.delete(place);
        if (files.length === 0) return;
        const insert = files.map((file) => fileMarkup(language, file)).join("\n\n");
        const changes = view.state.changes({ from: place.at, insert });
        view.dispatch({ changes, selection: view.state.selection.map(changes, 1) });
      };
    },
    markMistakes: (ranges) => view.dispatch({ effects: setMistakes.of(ranges) }),
    positionOf: (mark) => view.posAtDOM(mark),
    reveal: ({ from }) => view.dispatch({ effects: EditorView.scrollIntoView(from, { y: "center" }) }),
    replace: (ranges, insert) =>
      view.dispatch({ changes: ranges.map(({ from, to }) => ({ from, to, insert })) }),
  };
}

function insertSnippet(
  view: EditorView,
  { before, after = "", eachLine, block }: Snippet,
  filler = "",
): void {
  const { doc, selection } = view.state;
  const { from, to } = selection.main;
  if (eachLine) {
    const first = doc.lineAt(from).number;
    const last = doc.lineAt(to).number;
    const lines = Array.from({ length: last - first + 1 }, (_, index) => doc.line(first + index));
    const isUndone = lines.every(({ text }) => text.startsWith(before));
    const changes = view.state.changes(
      lines.map(({ from }) => (isUndone ? { from, to: from + before.length } : { from, insert: before })),
    );
    return view.dispatch({ changes, selection: selection.map(changes, 1) });
  }
  const opening = (block ? gapBeside(doc.sliceString(Math.max(0, from - 2), from), /\n*$/) : "") + before;
  const closing =
    after + (block && !before.endsWith("\n\n") ? gapBeside(doc.sliceString(to, to + 2), /^\n*/) : "");
  const selected = doc.sliceString(from, to) || filler;
  view.dispatch({
    changes: { from, to, insert: opening + selected + closing },
    selection: { anchor: from + opening.length, head: from + opening.length + selected.length },
    scrollIntoView: true,
  });
}

/** The line ends that are missing for a blank line. In Markdown, a rule right under text would make it a heading. */
const gapBeside = (text: string, lineEnds: RegExp): string =>
  text ? "\n\n".slice(lineEnds.exec(text)?.[0].length) : "";

function proseOf(state: EditorState): ReturnType<Surface["prose"]> {
  const { doc } = state;
  const stretches: ReturnType<Surface["prose"]> = [];
  let start = 0;
  const stopAt = (end: number): void => {
    if (end > start) stretches.push({ from: start, text: doc.sliceString(start, end) });
  };
  (ensureSyntaxTree(state, doc.length, PARSE_TIME) ?? syntaxTree(state)).iterate({
    enter({ name, from, to }) {
      const isCode = name === "Element" && CODE_ELEMENT.test(doc.sliceString(from, from + 9));
      if (!isCode && !NOT_PROSE.test(name)) return true;
      stopAt(from);
      start = to;
      return false;
    },
  });
  stopAt(doc.length);
  return stretches;
}
