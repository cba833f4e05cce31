import { css } from "@codemirror/lang-css";
import { html } from "@codemirror/lang-html";
import { jinja } from "@codemirror/lang-jinja";
import { syntaxHighlighting } from "@codemirror/language";
import { EditorState, type Extension, type Line } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { suggestions } from "./suggestions.js";

function language({ form, dataset }: HTMLTextAreaElement): Extension {
  if (!dataset.vocabulary) return [];
  const isStyle = (form?.elements.namedItem("contentType") as HTMLSelectElement).value === "text/css";
  const base = isStyle ? css() : html();
  // The language without its own suggestions, which include much that templates here lack.
  return [jinja({ base }).language, base.support, suggestions(dataset.vocabulary, isStyle)];
}

/** Marks a line until the text is changed. */
function marking(state: EditorState, line: Line): Extension {
  const mark = Decoration.set(Decoration.line({ class: "wrong-line" }).range(line.from));
  return EditorView.decorations.compute(["doc"], ({ doc }) => (doc.eq(state.doc) ? mark : Decoration.none));
}

/** Puts CodeMirror in the place of a text area, which stays the form's field and is kept up to date. */
export function openCodeEditor(field: HTMLTextAreaElement, onChange: () => void): void {
  const { wrongLine, line: wantedLine, help } = field.dataset;
  const plain = EditorState.create({ doc: field.value });
  const number = Math.min(Number(wrongLine ?? wantedLine), plain.doc.lines);
  const line = number ? plain.doc.line(number) : undefined;
  const label = field.labels[0] as HTMLLabelElement;
  label.id = `${field.id}-label`;

  const editor = new EditorView({
    doc: plain.doc,
    selection: { anchor: line?.from ?? 0 },
    scrollTo: line && EditorView.scrollIntoView(line.from, { y: "nearest", yMargin: 80 }),
    extensions: [
      basicSetup,
      language(field),
      syntaxHighlighting(classHighlighter),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-labelledby": label.id, tabindex: "0" }),
      line && wrongLine ? marking(plain, line) : [],
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        field.value = state.doc.toString();
        onChange();
      }),
    ],
  });
  editor.dom.dir = "ltr";
  field.hidden = true;
  field.parentElement?.append(editor.dom);
  if (help)
    editor.dom.after(Object.assign(document.createElement("p"), { className: "muted", textContent: help }));
  label.addEventListener("click", () => editor.focus());
  if (line) editor.focus();
}
