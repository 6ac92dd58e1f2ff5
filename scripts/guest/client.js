// Runs programs in a guest that has booted.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { PassThrough, Writable } from 'node:stream';
import { GuestError, PATH } from './image.js';

/** Without TZ, the C library follows the link /etc/localtime out of the guest for each date. */
const ENVIRONMENT = { PATH, HOME: '/run/tmp', TMPDIR: '/run/tmp', LANG: 'C.UTF-8', TZ: 'UTC0' };

export async function connectGuest(path) {
  const socket = connect(path);
  await once(socket, 'connect');
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
  const listeners = new Map();
  createInterface(socket)
    .on('line', (line) => {
      const message = JSON.parse(line);
      listeners.get(message.id)?.(message);
    })
    .on('error', () => socket.destroy());
  const stopped = { error: 'the guest has stopped' };
  socket.on('close', () => {
    for (const listener of listeners.values()) listener(stopped);
  });

  /** Starts a program as root. `ended` gives its `status` and `signal`. */
  function spawn(program, args = [], { cwd = '/run/tmp', env } = {}) {
    const id = randomUUID();
    const streams = { stdout: new PassThrough(), stderr: new PassThrough() };
    const stdin = new Writable({
      write: (bytes, _, done) => done(void send({ id, bytes: bytes.toString('base64') })),
      final: (done) => done(void send({ id })),
    });
    const ended = new Promise((resolve, reject) => {
      listeners.set(id, ({ stream, bytes, ended, error }) => {
        if (stream) return streams[stream].write(bytes, 'base64');
        listeners.delete(id);
        for (const each of Object.values(streams)) each.end();
        const cause = error === 'ENOENT' ? 'it is not installed on this machine, or not on PATH' : error;
        return ended ? resolve(ended) : reject(new GuestError(`cannot run ${program} in the guest: ${cause}`));
      });
    });
    if (socket.destroyed) listeners.get(id)(stopped);
    else send({ id, program, args, cwd, env: { ...ENVIRONMENT, ...env } });
    return { ...streams, stdin, ended, kill: (signal = 'SIGTERM') => void send({ id, signal }) };
  }

  /** As `spawn`, with its text collected in `output`, which `ended` gives too. */
  function launch(program, args, options) {
    const child = spawn(program, args, options);
    const output = { stdout: '', stderr: '' };
    const read = Object.keys(output).map((name) =>
      once(
        child[name].setEncoding('utf8').on('data', (text) => (output[name] += text)),
        'end',
      ),
    );
    return { ...child, output, ended: Promise.all([child.ended, ...read]).then(([end]) => ({ ...end, ...output })) };
  }

  /** Runs a program to its end. */
  function run(program, args, { input, ...options } = {}) {
    const child = launch(program, args, options);
    child.stdin.end(input);
    return child.ended;
  }

  /** Gives a script's standard output, and throws if it fails. `args` are its `$1` and on. */
  async function sh(script, ...args) {
    const { status, stdout, stderr } = await run('sh', ['-ec', script, 'sh', ...args]);
    if (status !== 0) throw new Error(`${script} failed in the guest with status ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  return { spawn, launch, run, sh, close: () => void socket.destroy() };
}
