import { Worker } from "node:worker_threads";
import { SECOND } from "../clock.js";
import { Refusal, type Message, type RefusalKind } from "../errors.js";
import { packagePath } from "../paths.js";
import { Slots } from "../slots.js";

const IDLE_LIFETIME = 30 * SECOND;

export type WorkerAnswer<Output> =
  | { output: Output }
  | { refusal: { kind: RefusalKind; reason: Message; fields: Record<string, Message> } }
  | { fault: string };

/** The work took longer, or more memory, than it was allowed. */
export class WorkOverrun extends Error {}

/** Runs heavy work on other threads, under a deadline. They start when needed and end when idle. */
export class WorkerPool<Input, Output> {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly threads: Slots;

  /** `script` is a path under `src`, without its extension, to a module that calls `serveWork`. */
  constructor(
    private readonly script: string,
    private readonly limits: { threads: number; deadline: number; heapMb?: number; idleLifetime?: number },
  ) {
    this.threads = new Slots(limits.threads);
  }

  async run(input: Input): Promise<Output> {
    const answer = await this.threads.within(async () => this.ask(await this.take(), input));
    if ("output" in answer) return answer.output;
    if ("fault" in answer) throw new Error(answer.fault);
    throw new Refusal(answer.refusal.kind, answer.refusal.reason, answer.refusal.fields);
  }

  private async take(): Promise<Worker> {
    for (const [worker, retirement] of this.idle) {
      clearTimeout(retirement);
      this.idle.delete(worker);
      worker.ref();
      return worker;
    }
    const worker = new Worker(packagePath("dist", `${this.script}.js`), {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: this.limits.heapMb ?? 512 },
    });
    // Its first message says that it has loaded, so that starting does not count against the deadline.
    await new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
    return worker;
  }

  private ask(worker: Worker, input: Input): Promise<WorkerAnswer<Output>> {
    return new Promise((resolve, reject) => {
      const overrun = (): void => {
        clearTimeout(deadline);
        worker.removeAllListeners("message");
        void worker.terminate();
        reject(new WorkOverrun(`${this.script} went past its limits.`));
      };
      const deadline = setTimeout(overrun, this.limits.deadline);
      worker.once("error", overrun).once("message", (answer: WorkerAnswer<Output>) => {
        clearTimeout(deadline);
        worker.off("error", overrun).unref();
        const retire = (): void => void (this.idle.delete(worker) && worker.terminate());
        this.idle.set(worker, setTimeout(retire, this.limits.idleLifetime ?? IDLE_LIFETIME).unref());
        resolve(answer);
      });
      worker.postMessage(input);
    });
  }
}
