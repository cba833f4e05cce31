import { Budget } from "./budget.js";
import { runTemplate } from "./composition.js";
import { functions } from "./functions.js";
import { newContext, Scope, type PartKeeper, type Run, type Template } from "./scope.js";
import { TemplateError } from "./template-error.js";
import type { PlainDict, Value } from "./values.js";

export interface Surroundings {
  /** The variables and helpers that every template and macro of the page sees. */
  globals: (name: string) => Value;
  /** The only templates that can be included, extended or imported. */
  find: (name: string) => Template | undefined;
  /** The macros that can be called by name alone. */
  macro?: (name: string) => ((home: Scope) => Value) | undefined;
  escapes?: boolean;
  keeper?: PartKeeper | undefined;
}

/** Renders any number of templates for one page, all out of one budget. */
export class Renderer implements Run {
  readonly find: Surroundings["find"];
  readonly escapes: boolean;
  readonly keeper: PartKeeper | undefined;
  serial = 0;
  private readonly known = new Map<string, Value>();

  constructor(
    private readonly surroundings: Surroundings,
    readonly budget = new Budget(),
  ) {
    this.find = surroundings.find;
    this.escapes = surroundings.escapes ?? true;
    this.keeper = surroundings.keeper;
  }

  /** Throws only `TemplateError` for what a template does wrong. */
  render(template: Template, variables: PlainDict = {}): string {
    const context = newContext(this);
    for (const [name, value] of Object.entries(variables)) context.variables.set(name, value, this.budget);
    try {
      return runTemplate(template, this, context);
    } catch (error) {
      if (error instanceof RangeError)
        throw new TemplateError("The template is nested too deeply.", 1, template.name);
      throw error;
    }
  }

  global(name: string): Value {
    if (this.keeper?.isRecording) this.keeper.noteGlobal(name);
    let value = this.known.get(name);
    if (value === undefined && !this.known.has(name)) this.known.set(name, (value = this.lookUp(name)));
    return value;
  }

  private lookUp(name: string): Value {
    const value = this.surroundings.globals(name);
    if (value !== undefined) return value;
    const macro = this.surroundings.macro?.(name);
    // No variable is ever set in this context, so no part can depend on it.
    return macro
      ? macro(new Scope(this, { ...newContext(this), serial: Infinity }, "top"))
      : functions.get(name);
  }
}
