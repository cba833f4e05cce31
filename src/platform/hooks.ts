import type { Parts } from "./parts.js";

type Listener<Event, Answer> = (parts: Parts, event: Event) => Answer | Promise<Answer>;

export interface Subscription {
  hook: object;
  listener: unknown;
}

/**
 * A point where a feature lets later features act, or add to a page, without importing them.
 * Listeners run in turn, inside the caller's transaction if it passes one.
 */
export class Hook<Event, Answer = void> {
  private known: { features: Parts["features"]; listeners: Listener<Event, Answer>[] } | undefined;

  /** For a feature's `subscriptions`. */
  on(listener: Listener<Event, Answer>): Subscription {
    return { hook: this, listener };
  }

  async run(parts: Parts, event: Event): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (const listener of this.listeners(parts)) answers.push(await listener(parts, event));
    return answers;
  }

  /** For a hook whose listeners must be synchronous. */
  answers(parts: Parts, event: Event): Answer[] {
    return this.listeners(parts).map((listener) => listener(parts, event) as Answer);
  }

  listeners({ features }: Parts): Listener<Event, Answer>[] {
    if (this.known?.features !== features) {
      const listeners = features
        .flatMap((feature) => feature.subscriptions ?? [])
        .filter(({ hook }) => hook === this)
        .map(({ listener }) => listener as Listener<Event, Answer>);
      this.known = { features, listeners };
    }
    return this.known.listeners;
  }
}
