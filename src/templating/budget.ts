import { TemplateError } from "./template-error.js";

const STEPS = 2_000_000;
const CHARACTERS_A_STEP = 12;
const DEEPEST_CALL = 64;
const LONGEST_TEXT = 20 * 1024 * 1024;

const tooMuchWork = (): TemplateError =>
  new TemplateError("The template does too much work for one page. Look for an endless loop or a huge list.");

/** All that one page may cost: steps, depth of calls, and the size of what it builds. */
export class Budget {
  /** Counts the times that two things were asked whether they are one and the same, which no key can tell. */
  identitiesCompared = 0;
  private steps = STEPS;
  private depth = 0;

  get spent(): number {
    return this.steps >= 0 ? STEPS - this.steps : STEPS;
  }

  spend(steps: number): void {
    // Written so that NaN fails too.
    if (!((this.steps -= steps < 0 ? 0 : steps) >= 0)) throw tooMuchWork();
  }

  /** For reading or making a text of this length. */
  spendOnText(length: number): void {
    this.checkSize(length);
    this.spend(length / CHARACTERS_A_STEP);
  }

  checkSize(length: number): void {
    if (length > LONGEST_TEXT) throw new TemplateError("The template makes more than 20 MB of text.");
  }

  deeper<T>(work: () => T): T;
  deeper<T, Given>(work: (given: Given) => T, given: Given): T;
  deeper<T>(work: (given: unknown) => T, given?: unknown): T {
    this.spend(10);
    if (++this.depth > DEEPEST_CALL) {
      throw new TemplateError(`Macros and templates call each other more than ${DEEPEST_CALL} deep.`);
    }
    try {
      return work(given);
    } finally {
      this.depth--;
    }
  }
}
