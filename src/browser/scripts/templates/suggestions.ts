import {
  autocompletion,
  snippetCompletion,
  type Completion,
  type CompletionSource,
} from "@codemirror/autocomplete";
import { cssCompletionSource } from "@codemirror/lang-css";
import { htmlCompletionSource } from "@codemirror/lang-html";
import type { Extension } from "@codemirror/state";
import type { Vocabulary } from "../../../themes/editor/vocabulary.js";

const TAGS = (
  "if elif else endif for endfor set endset macro endmacro call endcall block endblock extends include import " +
  "from filter endfilter raw endraw switch case default endswitch"
).split(" ");

const named = (labels: string[], type: string): Completion[] => labels.map((label) => ({ label, type }));

function macroCompletion({ name, signature, description }: Vocabulary["macros"][number]): Completion {
  const parameters = signature.slice(name.length + 1, -1);
  const required = parameters.split(/, */).filter((each) => /^\w+$/.test(each));
  return snippetCompletion(`${name}(${required.map((each) => `\${${each}}`).join(", ")})`, {
    label: name,
    detail: `(${parameters})`,
    info: description.replaceAll("`", ""),
    type: "function",
    boost: 1,
  });
}

/** Macros, variables, their fields and filters inside `{{ }}` and `{% %}`; HTML or CSS outside. */
export function suggestions(vocabularyJson: string, isStyle: boolean): Extension {
  const { macros, functions, variables, filters } = JSON.parse(vocabularyJson) as Vocabulary;
  const fields = new Map(Object.entries(variables));
  const names = [
    ...macros.map(macroCompletion),
    ...named(functions, "function"),
    ...named([...fields.keys()], "variable"),
  ];

  function optionsAfter(code: string): Completion[] {
    const owner = /(\w+)\.$/.exec(code)?.[1];
    if (owner) return named(fields.get(owner) ?? [], "property");
    if (/\|\s*$/.test(code)) return named(filters, "method");
    return /^\{%-?\s*$/.test(code) ? named(TAGS, "keyword") : names;
  }

  const source: CompletionSource = (context) => {
    const before = context.state.sliceDoc(Math.max(0, context.pos - 500), context.pos);
    const start = Math.max(before.lastIndexOf("{{"), before.lastIndexOf("{%"));
    const code = before.slice(start);
    if (start < 0 || /[}%]\}/.test(code))
      return (isStyle ? cssCompletionSource : htmlCompletionSource)(context);
    const word = /\w*$/.exec(code)?.[0] ?? "";
    const isInText = /["']/.test(code.replace(/"[^"]*"|'[^']*'/g, ""));
    if (isInText || !(word || context.explicit || code.endsWith("."))) return null;
    const options = optionsAfter(code.slice(0, code.length - word.length));
    return { from: context.pos - word.length, options, validFor: /^\w*$/ };
  };
  return autocompletion({ override: [source] });
}
