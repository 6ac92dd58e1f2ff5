/** The worker's side of a job. The process ends by itself once the device has gone. */
import { Worker } from 'node:worker_threads';
import { stackOf } from '../../../common/source-maps.ts';
import type { Job, Media, Report, Task } from '../jobs.ts';
import type { Parser } from '../parsers/parser.ts';
import { openSource } from '../parsers/source.ts';
import type { WatchdogData } from './watchdog.ts';

export function serveJobs(loadParser: (name: Task['parser']) => Promise<Parser>): void {
  const report = (message: Report): void => void process.send?.(message);
  const runningJob = new Int32Array(new SharedArrayBuffer(4));
  const workerData: WatchdogData = { runningJob, limits: JSON.parse(process.argv[2] ?? ''), parent: process.ppid };
  new Worker(new URL('watchdog.js', import.meta.url), { workerData }).unref();
  let jobCount = 0;

  async function run(job: Job): Promise<Report> {
    const source = openSource(job);
    if (!source) return { kind: 'unreadable' };
    const wanted = (media: Media): Media => (job.wantsSample ? media : { properties: media.properties });
    // The time to load a library does not count against the file's limits.
    const parse = await loadParser(job.parser);
    Atomics.store(runningJob, 0, ++jobCount);
    try {
      const media = await parse(source, job, (known) => report({ kind: 'progress', media: wanted(known) }));
      return { kind: 'done', media: wanted(media) };
    } catch {
      // A file that cannot be parsed is treated as having no tags.
      return { kind: 'done', media: { properties: new Map() } };
    } finally {
      Atomics.store(runningJob, 0, 0);
      source.close();
    }
  }

  // The worker's own output goes nowhere, so the device prints the stack in its warning.
  process.on('uncaughtException', (error: unknown) => {
    const crash: Report = { kind: 'crashed', stack: error instanceof Error ? stackOf(error) : String(error) };
    process.send?.(crash, () => process.exit(1));
  });
  process.on('message', async (job: Job) => report(await run(job)));
  report({ kind: 'ready' });
}
