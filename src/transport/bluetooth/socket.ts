/** Linux's Bluetooth sockets, which Node lacks. The layouts are those of include/net/bluetooth/{l2cap,hci_sock}.h. */
import { constants } from 'node:os';
import { EnvironmentError } from '../../common/errors.ts';
import { check, loadLibc, NONBLOCK_CLOEXEC } from '../libc.ts';
import { addressBytes, addressText, type BluetoothAddress } from './address.ts';

const { EAFNOSUPPORT, EAGAIN, EINPROGRESS, EPROTONOSUPPORT } = constants.errno;

const AF_BLUETOOTH = 31;
const Kind = { l2cap: { type: 5, protocol: 0 }, hci: { type: 3, protocol: 1 } } as const;
const [SOL_SOCKET, SO_ERROR, SO_RCVBUF] = [1, 4, 8];
const [SOL_L2CAP, L2CAP_OPTIONS] = [6, 1];
const MSG_NOSIGNAL = 0x4000;
const BACKLOG = 16;

/** Offsets in `struct l2cap_options`. */
const Options = { outgoingMtu: 0, incomingMtu: 2, mode: 6, size: 12 } as const;
const ENHANCED_RETRANSMISSION = 3;
const SOCKADDR_SIZE = 14;

/** The largest packet that a peer may send us. */
export const INCOMING_MTU = 8192;
/** Basic mode drops packets when the buffer is full, so the buffer is large. The kernel may grant less. */
const RECEIVE_BUFFER = 4 << 20;

async function loadCalls() {
  const { koffi, libc, outcome } = await loadLibc();
  const call = (prototype: string) => {
    const run = libc.func(prototype);
    return (...args: (number | Uint8Array | Int32Array)[]): number => outcome(run(...args));
  };
  // In a worker thread, Node's `closeSync` warns about a descriptor that Node did not open.
  const close = libc.func('int close(int)');
  return {
    close: (descriptor: number) => new Promise<void>((done) => close.async(descriptor, () => done())),
    socket: call('int socket(int, int, int)'),
    bind: call('int bind(int, void *, int)'),
    listen: call('int listen(int, int)'),
    accept: call('int accept4(int, void *, void *, int)'),
    connect: call('int connect(int, void *, int)'),
    getsockname: call('int getsockname(int, void *, void *)'),
    getpeername: call('int getpeername(int, void *, void *)'),
    getsockopt: call('int getsockopt(int, int, int, void *, void *)'),
    setsockopt: call('int setsockopt(int, int, int, void *, int)'),
    send: call('long send(int, void *, size_t, int)'),
    recv: call('long recv(int, void *, size_t, int)'),
    ioctl: call('int ioctl(int, unsigned long, void *)'),
    poll: koffi.node.poll,
  };
}

type Calls = Awaited<ReturnType<typeof loadCalls>>;
let loading: Promise<Calls> | undefined;

async function openDescriptor(kind: keyof typeof Kind): Promise<{ calls: Calls; descriptor: number }> {
  if (process.platform !== 'linux') throw new EnvironmentError('it needs Linux; on this system use ptpip or serial');
  loading ??= loadCalls();
  const calls = await loading;
  const descriptor = calls.socket(AF_BLUETOOTH, Kind[kind].type | NONBLOCK_CLOEXEC, Kind[kind].protocol);
  if (descriptor === -EAFNOSUPPORT || descriptor === -EPROTONOSUPPORT) {
    throw new EnvironmentError(
      'there are no Bluetooth sockets here; try `sudo modprobe bluetooth`, and give a container --network host',
    );
  }
  return { calls, descriptor: check(descriptor, 'socket') };
}

/** Gives the callback an ioctl on an HCI socket, with which it can query controllers without privilege. */
export async function withHci<Result>(
  use: (ioctl: (request: number, data: Buffer) => number) => Result,
): Promise<Result> {
  const { calls, descriptor } = await openDescriptor('hci');
  try {
    return use((request, data) => calls.ioctl(descriptor, request, data));
  } finally {
    await calls.close(descriptor);
  }
}

function sockaddr({ address, psm }: BluetoothAddress): Buffer {
  const bytes = Buffer.alloc(SOCKADDR_SIZE);
  bytes.writeUInt16LE(AF_BLUETOOTH, 0);
  bytes.writeUInt16LE(psm, 2);
  bytes.set(addressBytes(address), 4);
  return bytes;
}

const sizeOf = ({ length }: Uint8Array): Int32Array => Int32Array.of(length);

/** A non-blocking L2CAP socket. A call that is waiting resolves with `undefined` when the socket is closed. */
export class L2capSocket {
  readonly #calls: Calls;
  readonly #descriptor: number;
  readonly #poller: ReturnType<Calls['poll']>;
  readonly #waiting = new Map<'readable' | 'writable', () => void>();
  #closed: Promise<void> | undefined;

  private constructor(calls: Calls, descriptor: number) {
    this.#calls = calls;
    this.#descriptor = descriptor;
    this.#poller = calls.poll(descriptor, {}, () => {});
  }

  /** Asks for Enhanced Retransmission Mode, which has flow control, and falls back to Basic mode. */
  static async open(): Promise<L2capSocket> {
    const { calls, descriptor } = await openDescriptor('l2cap');
    const socket = new L2capSocket(calls, descriptor);
    const options = socket.#options();
    options.writeUInt16LE(INCOMING_MTU, Options.incomingMtu);
    calls.setsockopt(descriptor, SOL_L2CAP, L2CAP_OPTIONS, options, options.length);
    // The mode is set in a separate call, since a kernel with `disable_ertm` refuses it.
    options[Options.mode] = ENHANCED_RETRANSMISSION;
    calls.setsockopt(descriptor, SOL_L2CAP, L2CAP_OPTIONS, options, options.length);
    return socket;
  }

  /** The largest packet that the peer takes. */
  get outgoingMtu(): number {
    return this.#options().readUInt16LE(Options.outgoingMtu);
  }

  /** Listens on every controller. PSM 0 takes the first free one. Returns the PSM. */
  listen(psm: number): number {
    const address = sockaddr({ address: '00:00:00:00:00:00', psm });
    check(this.#calls.bind(this.#descriptor, address, address.length), 'bind');
    check(this.#calls.listen(this.#descriptor, BACKLOG), 'listen');
    check(this.#calls.getsockname(this.#descriptor, address, sizeOf(address)), 'getsockname');
    return address.readUInt16LE(2);
  }

  async accept(): Promise<{ socket: L2capSocket; peer: string } | undefined> {
    const address = Buffer.alloc(SOCKADDR_SIZE);
    const descriptor = await this.#when('readable', () =>
      this.#calls.accept(this.#descriptor, address, sizeOf(address), NONBLOCK_CLOEXEC),
    );
    if (descriptor === undefined) return undefined;
    const socket = new L2capSocket(this.#calls, check(descriptor, 'accept'));
    socket.#enlargeBuffer();
    return { socket, peer: addressText(address.subarray(4, 10)) };
  }

  /** The kernel gives up by itself on a peer that does not answer. */
  async connect(peer: BluetoothAddress): Promise<void> {
    this.#enlargeBuffer();
    const begun = this.#calls.connect(this.#descriptor, sockaddr(peer), SOCKADDR_SIZE);
    if (begun !== -EINPROGRESS) check(begun, 'connect');
    await this.#until('writable');
    const errno = Buffer.alloc(4);
    this.#calls.getsockopt(this.#descriptor, SOL_SOCKET, SO_ERROR, errno, sizeOf(errno));
    check(-errno.readInt32LE(), 'connect');
  }

  /** Sends one packet, of at most `outgoingMtu` bytes. Returns whether the link took it. */
  async send(packet: Uint8Array): Promise<boolean> {
    const send = (): number => this.#calls.send(this.#descriptor, packet, packet.length, MSG_NOSIGNAL);
    return (await this.#when('writable', send)) === packet.length;
  }

  /** The length of the next packet, or 0 once the link has ended and all that it brought has been read. */
  async receive(into: Uint8Array): Promise<number> {
    for (let hasEnded = false; ; ) {
      const count = await this.#when('readable', () => this.#calls.recv(this.#descriptor, into, into.length, 0));
      if (count !== undefined && count > 0) return count;
      if (hasEnded || this.#closed) return 0;
      // A read of 0 bytes may be an empty packet, not the end. The kernel also reports the end once before the last
      // packets.
      const address = Buffer.alloc(SOCKADDR_SIZE);
      hasEnded = this.#calls.getpeername(this.#descriptor, address, sizeOf(address)) < 0;
    }
  }

  /** Closes on another thread, since `close` blocks until the peer has acknowledged what was sent. */
  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#wake();
    this.#poller.close();
    this.#closed = this.#calls.close(this.#descriptor);
    return this.#closed;
  }

  #options(): Buffer {
    const options = Buffer.alloc(Options.size);
    this.#calls.getsockopt(this.#descriptor, SOL_L2CAP, L2CAP_OPTIONS, options, sizeOf(options));
    return options;
  }

  #enlargeBuffer(): void {
    this.#calls.setsockopt(this.#descriptor, SOL_SOCKET, SO_RCVBUF, Int32Array.of(RECEIVE_BUFFER), 4);
  }

  async #when(state: 'readable' | 'writable', call: () => number): Promise<number | undefined> {
    while (!this.#closed) {
      const result = call();
      if (result !== -EAGAIN) return result;
      await this.#until(state);
    }
    return undefined;
  }

  #until(state: 'readable' | 'writable'): Promise<void> {
    return new Promise((wake) => {
      this.#waiting.set(state, wake);
      const wanted = { readable: this.#waiting.has('readable'), writable: this.#waiting.has('writable') };
      this.#poller.start(wanted, () => this.#wake());
    });
  }

  /** Wakes every waiting call, since a failed socket is reported as neither readable nor writable. */
  #wake(): void {
    this.#poller.stop();
    for (const wake of this.#waiting.values()) wake();
    this.#waiting.clear();
  }
}
