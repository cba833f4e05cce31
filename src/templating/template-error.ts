/** What is wrong with a template, in words for its author. */
export class TemplateError extends Error {
  constructor(
    message: string,
    /** Counted from 1. */
    public line?: number,
    public template?: string,
  ) {
    super(message);
  }
}
