import { existsSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import type { LinuxPortBinding } from '@serialport/bindings-cpp';
import type { SerialPortStream } from '@serialport/stream';
import { EnvironmentError, messageOf } from '../../common/errors.ts';
import { printable, quote } from '../../common/text.ts';

export interface SerialAddress {
  readonly path: string;
  readonly baudRate: number;
}

export interface Port {
  /** It emits `close` when the port has gone, as when an adapter is pulled. */
  readonly stream: Duplex;
  close(): Promise<void>;
}

type Packages = [typeof import('@serialport/stream'), typeof import('@serialport/bindings-cpp')];

export const loadSerialPackages = (): Promise<Packages> =>
  Promise.all([import('@serialport/stream'), import('@serialport/bindings-cpp')]).catch(() => {
    throw new EnvironmentError(
      'the optional @serialport packages are missing; install MtpSim again without --omit=optional',
    );
  });

/** The bindings give no errno, only its text. */
function explain(path: string, error: unknown): string {
  const text = printable(messageOf(error)).replace(/^Error:? */, '');
  if (process.platform !== 'win32' && !existsSync(path))
    return 'there is no such port; `mtpsim doctor` lists those that there are';
  if (/permission|access denied/i.test(text))
    return 'it is not yours to open; join the group that owns it, usually dialout';
  if (/lock|busy/i.test(text)) return 'another program has it open';
  return /ioctl/i.test(text) ? 'it is not a serial port' : text;
}

const Poll = { Readable: 1, Writable: 2 } as const;
const HANG_UP_CHECK_MILLISECONDS = 500;

/** Works around the bindings, which drop a waiting write as soon as a read waits too, and the other way round. */
function pollBothWays({ poller }: LinuxPortBinding): void {
  const poll = poller.poll.bind(poller);
  const ifAwaited = (event: string, flag: number): number => (poller.listenerCount(event) > 0 ? flag : 0);
  poller.poll = (flag = 0) => poll(flag | ifAwaited('readable', Poll.Readable) | ifAwaited('writable', Poll.Writable));
}

/** The bindings keep reading a terminal that has hung up. Asking for its settings fails, which reveals the hang-up. */
function closeOnHangUp(stream: SerialPortStream): void {
  const check = (): unknown => stream.port?.getBaudRate().catch(() => stream.close(() => {}));
  const timer = setInterval(check, HANG_UP_CHECK_MILLISECONDS).unref();
  stream.once('close', () => clearInterval(timer));
}

/** Raw, 8 bits, no parity, one stop bit, no flow control. */
export async function openPort({ path, baudRate }: SerialAddress): Promise<Port> {
  const [{ SerialPortStream }, { autoDetect }] = await loadSerialPackages();
  const stream = new SerialPortStream({ binding: autoDetect(), path, baudRate, autoOpen: false });
  const failure = await new Promise((done) => stream.open(done));
  if (failure) throw new EnvironmentError(`cannot open the serial port ${quote(path)}: ${explain(path, failure)}`);
  // An error is followed by 'close'.
  stream.on('error', () => {});
  if (stream.port && 'poller' in stream.port) pollBothWays(stream.port as LinuxPortBinding);
  if (process.platform === 'linux') closeOnHangUp(stream);
  return { stream, close: () => new Promise((done) => stream.close(() => done())) };
}
