import { Worker } from "node:worker_threads";
import { SECOND } from "../clock.js";
import { Refusal, type Message, type RefusalKind } from "../errors.js";
import { packagePath } from "../paths.js";
import { keyOfOwner, Turns, type Owner } from "./turns.js";

const IDLE_LIFETIME = 30 * SECOND;
/** A thread gives memory back only by ending. One that has grown past this waits only for work that follows at once. */
const SWOLLEN = { bytes: 100 * 1024 * 1024, lifetime: SECOND / 2 };

export type WorkerAnswer<Output> =
  | { output: Output }
  | { refusal: { kind: RefusalKind; reason: Message; fields: Record<string, Message> } }
  | { fault: string };

type Reply<Output> = WorkerAnswer<Output> & { heapBytes: number };

/** The work took longer, or more memory, than it was allowed. */
export class WorkOverrun extends Error {}

interface Limits {
  /** At least two, since one owner never gets them all. */
  threads: number;
  /** How many of them one owner may hold. One, unless it is given. */
  threadsEach?: number;
  deadline: number;
  heapMb?: number;
  idleLifetime?: number;
}

interface IdleThread {
  worker: Worker;
  lastOwner: number | string;
  retirement: NodeJS.Timeout;
}

/** Runs heavy work on other threads, in turns and under a deadline. They start when needed and end when idle. */
export class WorkerPool<Input, Output> {
  private readonly idle = new Set<IdleThread>();
  private readonly turns: Turns;

  /** `script` is a path under `src`, without its extension, to a module that calls `serveWork`. */
  constructor(
    private readonly script: string,
    private readonly limits: Limits,
  ) {
    this.turns = new Turns({ atOnce: limits.threads, each: limits.threadsEach ?? 1 });
  }

  async run(owner: Owner, input: Input, deadline = this.limits.deadline): Promise<Output> {
    const answer = await this.turns.within(owner, async () => {
      const worker = this.wake(owner) ?? (await this.start());
      const answered = await this.ask(worker, input, deadline);
      this.rest(worker, owner, answered.heapBytes);
      return answered;
    });
    if ("output" in answer) return answer.output;
    if ("fault" in answer) throw new Error(answer.fault);
    throw new Refusal(answer.refusal.kind, answer.refusal.reason, answer.refusal.fields);
  }

  /** An owner gets its last thread again, which has its lists ready and has grown for its texts already. */
  private wake(owner: Owner): Worker | undefined {
    const idle = [...this.idle];
    const thread = idle.findLast(({ lastOwner }) => lastOwner === keyOfOwner(owner)) ?? idle.at(-1);
    if (!thread) return undefined;
    clearTimeout(thread.retirement);
    this.idle.delete(thread);
    thread.worker.ref();
    return thread.worker;
  }

  private rest(worker: Worker, owner: Owner, heapBytes: number): void {
    const lifetime = Math.min(
      this.limits.idleLifetime ?? IDLE_LIFETIME,
      heapBytes > SWOLLEN.bytes ? SWOLLEN.lifetime : Infinity,
    );
    const retire = (): void => void (this.idle.delete(thread) && worker.terminate());
    const retirement = setTimeout(retire, lifetime).unref();
    const thread = { worker, lastOwner: keyOfOwner(owner), retirement };
    worker.unref();
    this.idle.add(thread);
  }

  private async start(): Promise<Worker> {
    const worker = new Worker(packagePath("dist", `${this.script}.js`), {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMb ?? 512 },
    });
    // Its first message says that it has loaded, so that starting does not count against the deadline.
    await new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
    return worker;
  }

  private ask(worker: Worker, input: Input, deadline: number): Promise<Reply<Output>> {
    return new Promise((resolve, reject) => {
      const overrun = (): void => {
        clearTimeout(timer);
        worker.removeAllListeners("message");
        void worker.terminate();
        reject(new WorkOverrun(`${this.script} went past its limits.`));
      };
      const timer = setTimeout(overrun, deadline);
      worker.once("error", overrun).once("message", (answer: Reply<Output>) => {
        clearTimeout(timer);
        worker.off("error", overrun);
        resolve(answer);
      });
      worker.postMessage(input);
    });
  }
}
