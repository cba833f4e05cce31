/** Lets so many go at once, and the others as they came. Where one owner's work could fill it, use `Turns`. */
export class Slots {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  /**
   * Waits for a slot, but goes on without one after `patience` milliseconds.
   * Returns the function that gives it back, which may be called more than once.
   */
  async take(patience?: number): Promise<() => void> {
    let isHeld = true;
    if (this.free > 0) this.free--;
    else isHeld = await this.turn(patience);
    return () => {
      if (!isHeld) return;
      isHeld = false;
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    };
  }

  private turn(patience: number | undefined): Promise<boolean> {
    return new Promise((resolve) => {
      const giveUp = (): void => (this.waiting.splice(this.waiting.indexOf(admit), 1), resolve(false));
      const timer = patience === undefined ? undefined : setTimeout(giveUp, patience);
      const admit = (): void => (clearTimeout(timer), resolve(true));
      this.waiting.push(admit);
    });
  }

  async within<T>(work: () => Promise<T>): Promise<T> {
    const giveBack = await this.take();
    try {
      return await work();
    } finally {
      giveBack();
    }
  }
}
