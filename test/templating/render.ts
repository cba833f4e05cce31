import { compileTemplate } from "../../src/templating/compile.js";
import { parseTemplate } from "../../src/templating/parse.js";
import { Renderer } from "../../src/templating/render.js";

/** Renders `source` through the restricted evaluator. `others` are the templates that it may use, by name. */
export function render(source, variables = {}, others = {}) {
  const sources = new Map(Object.entries({ ...others, main: source }));
  const compiled = new Map(
    [...sources].map(([name, text]) => [name, compileTemplate(name, parseTemplate(text))]),
  );
  return new Renderer({ globals: () => undefined, find: (name) => compiled.get(name) }).render(
    compiled.get("main"),
    variables,
  );
}
