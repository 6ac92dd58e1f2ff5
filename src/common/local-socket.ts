/** Unix sockets, or named pipes on Windows, that only their owner can open. */
import { hash, randomBytes } from 'node:crypto';
import { chmodSync, lstatSync, mkdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { causeOf, EnvironmentError, errnoOf } from './errors.ts';
import { clearLeftovers, processTag } from './leftovers.ts';
import { quote } from './text.ts';

const isWindows = process.platform === 'win32';
const PIPES = '\\\\.\\pipe\\';

/** The system would cut a longer path short without saying so. */
const MAX_PATH_LENGTH = process.platform === 'linux' ? 107 : 103;

function isOwnFolder(path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isDirectory() === true && stats.uid === process.getuid?.();
}

/** Under sudo, XDG_RUNTIME_DIR may still name another user's folder. */
function runtimePath(): string {
  const base = process.env.XDG_RUNTIME_DIR;
  return base && isOwnFolder(base) ? join(base, 'mtpsim') : join(tmpdir(), `mtpsim-${process.getuid?.()}`);
}

function runtimeFolder(): string {
  const folder = runtimePath();
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new EnvironmentError(
      `cannot make ${quote(folder)}: ${causeOf(error)}; set XDG_RUNTIME_DIR to a folder of yours`,
    );
  }
  if (isOwnFolder(folder)) return folder;
  throw new EnvironmentError(`${quote(folder)} belongs to someone else; set XDG_RUNTIME_DIR to a folder of yours`);
}

/** For a device that other programs do not look up by name. It is short, as a socket's path has little room. */
export const privateName = (): string => `${processTag()}-${randomBytes(4).toString('base64url')}`;

const PRIVATE_SOCKET = /^(\w+-\d+)-[\w-]{6}\.\w+$/;

let hasCleared = false;

/** No later device takes a private name again, so nothing else would remove the sockets of a killed run. */
function socketFolder(): string {
  const folder = runtimeFolder();
  if (!hasCleared) clearLeftovers(folder, PRIVATE_SOCKET, (stats) => stats.isSocket());
  hasCleared = true;
  return folder;
}

/** Where the instance with this name has its socket of this kind. */
export function instanceSocket(serial: string, kind: string): string {
  const name = `${/^[\w-]{1,32}$/.test(serial) ? serial : hash('sha256', serial).slice(0, 16)}.${kind}`;
  return isWindows ? `${PIPES}mtpsim-${userInfo().username}-${name}` : join(socketFolder(), name);
}

/** A user's name for a socket, as the system wants it. */
export const socketPath = (path: string): string =>
  !isWindows ? resolve(path) : path.startsWith('\\\\') ? path : PIPES + path;

/** Undefined if nothing listens there. */
export function connectLocally(path: string): Promise<Socket | undefined> {
  return new Promise((settle, reject) => {
    const socket = connect(path, () => settle(socket));
    socket.on('error', (error) => {
      if (['ENOENT', 'ECONNREFUSED', 'ENOTSOCK'].includes(errnoOf(error) ?? '')) settle(undefined);
      else reject(new EnvironmentError(`cannot open ${quote(path)}: ${causeOf(error)}`));
    });
  });
}

export interface LocalListener {
  readonly path: string;
  /** Stops listening. Connections end too, after what was written to them. */
  close(): Promise<void>;
}

export interface LocalOptions {
  /** The message for when a running program has the path. */
  readonly inUse: string;
  readonly allowHalfOpen?: boolean;
}

const LINGER_MILLISECONDS = 500;

/** A socket that a killed run left is replaced. Anything else at the path is left alone. */
async function clearStale(path: string, inUse: string): Promise<void> {
  const live = await connectLocally(path);
  live?.destroy();
  if (live || isWindows) throw new EnvironmentError(inUse);
  if (lstatSync(path, { throwIfNoEntry: false })?.isSocket() === false) {
    throw new EnvironmentError(`cannot listen at ${quote(path)}: a file is there; remove it, or choose another path`);
  }
  rmSync(path, { force: true });
}

export async function listenLocally(
  path: string,
  options: LocalOptions,
  accept: (socket: Socket) => void,
): Promise<LocalListener> {
  if (!isWindows && Buffer.byteLength(path) > MAX_PATH_LENGTH) {
    const remedy =
      dirname(path) === runtimePath() ? 'set XDG_RUNTIME_DIR to a shorter folder of yours' : 'use a shorter one';
    throw new EnvironmentError(
      `cannot listen at ${quote(path)}: a socket's path holds ${MAX_PATH_LENGTH} bytes; ${remedy}`,
    );
  }
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: options.allowHalfOpen }, (socket) => {
    sockets.add(socket);
    accept(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
  });
  const bind = (): Promise<void> =>
    new Promise((done, reject) => {
      // Binding is synchronous, so the mask covers the socket and nothing else of this thread's.
      const mask = isMainThread ? process.umask(0o077) : undefined;
      server.once('error', reject).listen({ path, exclusive: true }, done);
      if (mask !== undefined) process.umask(mask);
    });
  try {
    await bind().catch((error: unknown) =>
      errnoOf(error) === 'EADDRINUSE' ? clearStale(path, options.inUse).then(bind) : Promise.reject(error),
    );
    if (!isWindows) chmodSync(path, 0o600);
  } catch (error) {
    if (error instanceof EnvironmentError) throw error;
    if (errnoOf(error) === 'EADDRINUSE') throw new EnvironmentError(options.inUse);
    throw new EnvironmentError(
      `cannot listen at ${quote(path)}: ${causeOf(error)}; check that its folder exists and is yours`,
    );
  }
  return {
    path,
    async close() {
      const closed = new Promise((done) => server.close(done));
      for (const socket of sockets) socket.destroySoon();
      const timer = setTimeout(() => {
        for (const socket of sockets) socket.destroy();
      }, LINGER_MILLISECONDS);
      await closed;
      clearTimeout(timer);
    },
  };
}
