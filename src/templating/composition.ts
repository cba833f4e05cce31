import { keepable, newContext, Scope, type Context, type Render, type Run, type Template } from "./scope.js";
import { TemplateError } from "./template-error.js";
import { Callable, newDict, Safe, toText, type PlainDict, type Value } from "./values.js";

// How templates use one another: extends, block, include and import.

export function findTemplate({ run }: Scope, name: Value): Template {
  const text = toText(name, run.budget);
  const template = run.find(text);
  if (!template) throw new TemplateError(`There is no template "${text.slice(0, 100)}".`);
  return template;
}

/** Runs a template and then whatever it extends, whose output replaces its own. */
export function runTemplate(template: Template, run: Run, context: Context, outer?: Scope): string {
  return run.budget.deeper(() => {
    run.budget.spend(template.blocks.size * 4);
    for (const [name, block] of template.blocks) {
      const blocks = (context.blocks ??= new Map<string, Render[]>());
      blocks.set(name, [...(blocks.get(name) ?? []), block]);
    }
    const scope = new Scope(run, context, "top", outer);
    const output = template.render(scope);
    const { parent } = context;
    context.parent = undefined;
    return parent ? runTemplate(parent, run, context, scope) : output;
  });
}

export const includeTemplate = (template: Template, scope: Scope): string =>
  (template.include ??= keepable((from) =>
    runTemplate(template, from.run, newContext(from.run, from.context), from),
  ))(scope);

/** A part that uses the blocks of a template around it, or sets its parent, depends on more than can be told. */
export function noteBlocksUsed({ run: { keeper }, context }: Scope): void {
  if (keeper?.isRecording) keeper.noteChange(context.serial === Infinity ? -1 : context.serial);
}

export function importTemplate(template: Template, scope: Scope, withContext: boolean): PlainDict {
  const context = newContext(scope.run, withContext ? scope.context : undefined);
  runTemplate(template, scope.run, context, withContext ? scope : undefined);
  const exported = newDict();
  for (const { name, value } of context.variables.list()) if (!name.startsWith("_")) exported[name] = value;
  return exported;
}

export function renderBlock(name: string, outer: Scope, level = 0): string {
  noteBlocksUsed(outer);
  const block = outer.context.blocks?.get(name)?.[level];
  if (!block)
    throw new TemplateError(`The block "${name}" has no ${level > 0 ? "parent for super()" : "body here"}.`);
  const scope = outer.nested("sealed");
  scope.define("super", new Callable(() => new Safe(renderBlock(name, outer, level + 1))));
  return outer.run.budget.deeper(() => block(scope));
}
