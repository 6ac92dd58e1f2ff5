// The processes that are measured, and what Linux knows of them.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Client } from './client.js';

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
export const MTPSIM = beside('../dist/mtpsim.cjs');

/** Builds one of the benchmark's C programs in the current folder, and gives its path. */
export function compile(name, ...libraries) {
  execFileSync('cc', ['-O2', '-o', name, beside(`${name}.c`), ...libraries], { stdio: 'inherit' });
  return `./${name}`;
}

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill();
});

/** A Node process that prints lines of JSON. */
export class Program {
  #child;
  #lines;
  #exited;

  constructor(...words) {
    this.#child = spawn(process.execPath, words, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.#lines = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
    this.#exited = once(this.#child, 'exit').then(() => running.delete(this.#child));
    running.add(this.#child);
  }

  async next() {
    const { value } = await this.#lines.next();
    if (value === undefined) throw new Error(`${this.#child.spawnargs.join(' ')} ended early`);
    return JSON.parse(value);
  }

  /** Milliseconds on a processor so far, over all its threads. */
  get cpu() {
    const tasks = `/proc/${this.#child.pid}/task`;
    const nanoseconds = (task) => Number.parseInt(readFileSync(`${tasks}/${task}/schedstat`, 'utf8'), 10);
    return readdirSync(tasks).reduce((total, task) => total + nanoseconds(task), 0) / 1e6;
  }

  /** The most bytes that have been resident at once. */
  get peakMemory() {
    return /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.#child.pid}/status`, 'utf8'))[1] * 1024;
  }

  stop() {
    this.#child.kill();
    return this.#exited;
  }
}

export const deviceWords = (...flags) => [MTPSIM, '--json', '--port', '0', ...flags];
export const bareWords = (file) => [beside('bare-server.js'), file];

/** Starts a server, and gives `use` a client with an open session. */
export async function withServer(words, use) {
  const server = new Program(...words);
  const client = await Client.open((await server.next()).ptpip.port);
  const result = await use(client, server);
  client.close();
  await server.stop();
  return result;
}
