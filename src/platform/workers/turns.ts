/** Whose work it is: a weblog's, or where there is none, that of a name such as a user's or a host's. */
export type Owner = { id: number } | string;

export const keyOfOwner = (owner: Owner): number | string => (typeof owner === "string" ? owner : owner.id);

interface Line {
  running: number;
  waiting: (() => void)[];
}

/**
 * Shares something scarce among owners. So many go `atOnce`, but `each` owner gets fewer, so that none can fill it.
 * A place that comes free goes to whoever has waited longest since their last turn.
 */
export class Turns {
  /** In the order of their next turn. */
  private readonly lines = new Map<number | string, Line>();
  private running = 0;

  constructor(private readonly limits: { atOnce: number; each: number }) {
    if (limits.each >= limits.atOnce) throw new Error("One owner must not be able to take every place.");
  }

  /** `work` must not wait for the network, nor for another turn here. */
  async within<T>(owner: Owner, work: () => Promise<T>): Promise<T> {
    const key = keyOfOwner(owner);
    const line = this.lines.get(key) ?? { running: 0, waiting: [] };
    this.lines.set(key, line);
    await new Promise<void>((admit) => {
      line.waiting.push(admit);
      this.admitNext();
    });
    try {
      return await work();
    } finally {
      line.running--;
      this.running--;
      this.sendToBack(key, line);
      this.admitNext();
    }
  }

  private admitNext(): void {
    if (this.running >= this.limits.atOnce) return;
    for (const [key, line] of this.lines) {
      const admit = line.running < this.limits.each && line.waiting.shift();
      if (!admit) continue;
      line.running++;
      this.running++;
      this.sendToBack(key, line);
      return admit();
    }
  }

  private sendToBack(key: number | string, line: Line): void {
    this.lines.delete(key);
    if (line.running + line.waiting.length > 0) this.lines.set(key, line);
  }
}
