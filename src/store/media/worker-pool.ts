/** Gives jobs to workers, which start when they are first needed and end when they have long been idle. */
import { causeOf } from '../../common/errors.ts';
import type { Job } from './jobs.ts';
import { type Limits, MAX_WORKERS } from './limits.ts';
import { type Outcome, WorkerProcess } from './worker-process.ts';

/** One worker keeps up with ordinary files. Another starts only when no job has finished for this long. */
const STALL_MILLISECONDS = 300;
const IDLE_MILLISECONDS = 30_000;

interface Request {
  readonly makeJob: () => Job;
  readonly signal: AbortSignal;
  readonly resolve: (outcome: Outcome) => void;
  worker?: WorkerProcess;
}

export class WorkerPool {
  readonly #script: string;
  readonly #limits: Limits;
  readonly #waiting = new Set<Request>();
  readonly #running = new Set<Request>();
  #idle: WorkerProcess[] = [];
  #stallTimer: NodeJS.Timeout | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(script: string, limits: Limits) {
    this.#script = script;
    this.#limits = limits;
  }

  /** Rejects only with the signal's reason, and then at once. */
  run(makeJob: () => Job, signal: AbortSignal): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = (): void => {
        this.#waiting.delete(request);
        request.worker?.end();
        reject(signal.reason);
      };
      const request: Request = {
        makeJob,
        signal,
        resolve(outcome) {
          signal.removeEventListener('abort', abort);
          resolve(outcome);
        },
      };
      signal.addEventListener('abort', abort, { once: true });
      this.#waiting.add(request);
      this.#dispatch();
    });
  }

  endIdleWorkers(): void {
    for (const worker of this.#idle.splice(0)) worker.end();
  }

  #dispatch(isStalled = false): void {
    this.#idle = this.#idle.filter((worker) => !worker.hasEnded);
    const capacity = Math.max(1, this.#running.size + Math.max(this.#idle.length, Number(isStalled)));
    for (const request of this.#waiting) {
      if (this.#running.size >= capacity) break;
      this.#waiting.delete(request);
      void this.#serve(request);
    }
    if (this.#waiting.size === 0 || this.#running.size >= MAX_WORKERS) return;
    this.#stallTimer ??= setTimeout(() => {
      this.#stallTimer = undefined;
      this.#dispatch(true);
    }, STALL_MILLISECONDS).unref();
  }

  async #serve(request: Request): Promise<void> {
    this.#running.add(request);
    let outcome = await this.#attempt(request, this.#idle.pop());
    if (outcome.isDoubtful && !request.signal.aborted) outcome = await this.#attempt(request);
    this.#running.delete(request);
    if (request.worker) this.#idle.push(request.worker);
    request.resolve(outcome);

    clearTimeout(this.#stallTimer);
    this.#stallTimer = undefined;
    this.#idleTimer ??= setTimeout(() => this.endIdleWorkers(), IDLE_MILLISECONDS).unref();
    this.#idleTimer.refresh();
    this.#dispatch();
  }

  async #attempt(request: Request, idle?: WorkerProcess): Promise<Outcome> {
    try {
      request.worker = idle ?? new WorkerProcess(this.#script, this.#limits);
    } catch (error) {
      return { failure: `could not run (${causeOf(error)})` };
    }
    return request.worker.run(request.makeJob);
  }
}
