/**
 * The device's handle on one worker. A worker is a process, because a thread's limits leave out ArrayBuffers, and a
 * thread that overruns its heap in one allocation aborts the whole program.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { parse } from 'node:path';
import { causeOf } from '../../common/errors.ts';
import type { Job, Media, Report } from './jobs.ts';
import type { Limits } from './limits.ts';

export interface Outcome {
  /** Undefined if the file could not be opened, or a failure came before anything was known. */
  readonly media?: Media | undefined;
  /** Why the worker was ended or died, as the end of a sentence about the parser. */
  readonly failure?: string;
  /** Whether the worker's earlier jobs may have caused the failure, through garbage or callbacks that they left. */
  readonly isDoubtful?: boolean;
}

/** The user's options for Node are meant for the device. With `--inspect-brk`, a worker would never start. */
const environment = (): NodeJS.ProcessEnv => ({
  ...process.env,
  // Yarn's Plug'n'Play finds packages only through these options.
  NODE_OPTIONS: process.versions.pnp && process.env.NODE_OPTIONS,
  NODE_EXTRA_CA_CERTS: undefined,
  ELECTRON_RUN_AS_NODE: '1',
});

export class WorkerProcess {
  hasEnded = false;
  readonly #child: ChildProcess;
  readonly #limits: Limits;
  #isReady = false;
  #jobsDone = 0;
  #current: { readonly makeJob: () => Job; readonly finish: (outcome: Outcome) => void; known?: Media } | undefined;

  constructor(script: string, limits: Limits) {
    this.#limits = limits;
    this.#child = spawn(process.execPath, [script, JSON.stringify(limits)], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      env: environment(),
      // Windows cannot delete a folder that a process works in.
      cwd: parse(script).root,
      // Detached, so that Ctrl-C reaches only the device. On Windows, detaching would open a console.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    this.#child.on('message', (report: Report) => this.#receive(report));
    this.#child.on('error', (error) => this.#fail(`could not run (${causeOf(error)})`, true));
    this.#child.on('close', (status, signal) => this.#fail(`crashed (${signal ?? `status ${status}`})`, true));
    // There are no pipes if the system had no descriptors left.
    const verdicts = this.#child.stdio?.[3] as Socket | undefined;
    verdicts?.on('error', () => {});
    verdicts?.on('data', (limit: Buffer) => {
      if (String(limit) === 'cpu') this.#fail(`took more than ${limits.cpuMilliseconds / 1000} s of processor time`);
      else this.#fail(`took more than ${limits.memoryBytes / 2 ** 20} MiB of memory`, true);
    });
    // Only the timer of a running job keeps the program alive.
    for (const handle of [this.#child, this.#child.channel, verdicts]) handle?.unref();
  }

  /** One job at a time. `makeJob` is called at the last moment, since a file's path can change during a wait. */
  run(makeJob: () => Job): Promise<Outcome> {
    const { elapsedMilliseconds } = this.#limits;
    const timer = setTimeout(() => this.#fail(`took more than ${elapsedMilliseconds / 1000} s`), elapsedMilliseconds);
    return new Promise((resolve) => {
      const finish = (outcome: Outcome): void => {
        clearTimeout(timer);
        this.#current = undefined;
        this.#jobsDone++;
        resolve(outcome);
      };
      this.#current = { makeJob, finish };
      if (this.#isReady) this.#send();
    });
  }

  end(): void {
    this.#fail('was stopped');
  }

  #send(): void {
    try {
      if (this.#current) this.#child.send(this.#current.makeJob());
    } catch {
      this.#current?.finish({});
    }
  }

  #receive(report: Report): void {
    if (report.kind === 'ready') {
      this.#isReady = true;
      this.#send();
    } else if (report.kind === 'crashed') {
      this.#fail(`crashed: ${report.stack}`, true);
    } else if (report.kind === 'progress' && this.#current) {
      this.#current.known = report.media;
    } else {
      this.#current?.finish(report.kind === 'done' ? { media: report.media } : {});
    }
  }

  #fail(failure: string, canBeInherited = false): void {
    this.hasEnded = true;
    if (this.#child.pid !== undefined) this.#child.kill('SIGKILL');
    this.#current?.finish({ media: this.#current.known, failure, isDoubtful: canBeInherited && this.#jobsDone > 0 });
  }
}
