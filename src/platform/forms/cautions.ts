import { message, Refusal } from "../errors.js";
import type { Visit } from "../http/gates.js";
import type { Notice } from "../http/notices.js";
import { digestOf } from "./changed-fields.js";

/** Says what a form would break. Its sender may insist. */
export class Caution extends Refusal {
  /** Stands for just these consequences, so that insisting does not cover new ones. */
  readonly consent: string;

  constructor(readonly consequences: Notice[]) {
    super("invalid", message("caution.nothingYet"));
    this.consent = digestOf(JSON.stringify(consequences));
  }
}

/**
 * Call it before a form's operation, with whatever that would break. If there is anything, the sender is shown it
 * and asked: writing comes back in its own form, and any other form gets a page with the question.
 */
export function warnFirst({ body }: Pick<Visit, "body">, consequences: Notice[]): void {
  // A program that sends only the token has no page on which it could be asked.
  if (consequences.length === 0 || !body._once) return;
  const caution = new Caution(consequences);
  if (body._insist !== caution.consent) throw caution;
}
