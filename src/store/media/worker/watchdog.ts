/** A thread of the worker, which a parser in an endless loop cannot hold up. It kills the worker at a limit. */
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import type { Limits } from '../limits.ts';

export interface WatchdogData {
  /** Shared memory: the number of the job that is being parsed, or 0. */
  readonly runningJob: Int32Array;
  readonly limits: Limits;
  readonly parent: number;
}

const POLL_MILLISECONDS = 20;
/** The pipe on which the device learns which limit it was. */
const VERDICT_DESCRIPTOR = 3;

const { runningJob, limits, parent } = workerData as WatchdogData;
let watched = { job: 0, since: 0 };

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function kill(limit?: 'cpu' | 'memory'): void {
  try {
    if (limit) writeSync(VERDICT_DESCRIPTOR, limit);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

setInterval(() => {
  if (process.ppid !== parent) kill();
  const job = Atomics.load(runningJob, 0);
  if (job === 0) return;
  if (job !== watched.job) watched = { job, since: cpuMilliseconds() };
  if (cpuMilliseconds() - watched.since > limits.cpuMilliseconds) kill('cpu');
  if (process.memoryUsage.rss() > limits.memoryBytes) kill('memory');
}, POLL_MILLISECONDS);
