/** A PTP/IP client that shares no code with the device: packets are written and compared as hex. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { bytes, start } from '../support/devices.ts';

export const u32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer).toString('hex');
export const hex = (text: string) => text.replace(/\s/g, '');
export const utf16 = (text: string) => Buffer.from(`${text}\0`, 'utf16le').toString('hex');

const packet = (type: number, body: string) => u32(8 + hex(body).length / 2) + u32(type) + hex(body);

/** Codes are given as on the wire: `0210` is 0x1002. */
export const request = (phase: number, code: string, id: number, ...params: number[]) =>
  packet(6, u32(phase) + code + [id, ...params].map(u32).join(''));
export const response = (code: string, id: number, ...params: number[]) =>
  packet(7, code + [id, ...params].map(u32).join(''));
export const startData = (id: number, size: number) => packet(9, u32(id) + u32(size) + u32(0));
export const data = (id: number, text: string) => packet(10, u32(id) + Buffer.from(text).toString('hex'));
export const endData = (id: number, text = '') => packet(12, u32(id) + Buffer.from(text).toString('hex'));
export const cancel = (id: number) => packet(11, u32(id));

export const OK = '0120';
export const CANCELLED = '1f20';
export const PROBE = hex('08000000 0d000000');
export const PROBE_RESPONSE = hex('08000000 0e000000');
export const REJECTED = hex('0c000000 05000000 01000000');
export const GOODBYE = hex('0c000000 05000000 03000000');
export const HELLO = packet(1, `0000000000000000ffff000d561f7364 ${utf16('Test')} 00000100`);

/** Reads only when asked to, so a test that does not ask is a client that does not read. */
export async function dial(address: { host: string; port: number } | { path: string }) {
  const socket = connect({ ...address, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let wake = () => {};
  for (const event of ['readable', 'close', 'error']) socket.on(event, () => wake());
  let held = Buffer.alloc(0);

  /** The next packet, or undefined once the device has closed the connection. */
  async function nextBytes() {
    while (held.length < 4 || held.length < held.readUInt32LE()) {
      const chunk = socket.read();
      if (chunk) held = Buffer.concat([held, chunk]);
      else if (socket.closed) return undefined;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    const whole = held.subarray(0, held.readUInt32LE());
    held = held.subarray(whole.length);
    return whole;
  }
  const send = (...packets: string[]) => new Promise((resolve) => socket.write(bytes(packets.join('')), resolve));
  const next = async () => (await nextBytes())?.toString('hex');
  return { socket, send, next, nextBytes };
}

export type Wire = Awaited<ReturnType<typeof dial>>;

/** Both connections, with a session open. */
export async function greet(address: Parameters<typeof dial>[0]) {
  const commands = await dial(address);
  await commands.send(HELLO);
  const number = (await commands.next())!.slice(16, 24);
  const events = await dial(address);
  await events.send('0c000000 03000000', number);
  expect(await events.next()).toBe(hex('08000000 04000000'));
  await commands.send(request(1, '0210', 0, 1));
  expect(await commands.next()).toBe(response(OK, 0));
  return { commands, events, number };
}

/** The whole handshake of a single stream, and a session. */
export async function greetOn(wire: Wire) {
  await wire.send(HELLO);
  // On a serial line, what the last link left comes first.
  while ((await wire.next())!.slice(8, 16) !== u32(2));
  await wire.send(request(1, '0210', 0, 1));
  expect(await wire.next()).toBe(response(OK, 0));
  return wire;
}

export async function listening(options: Parameters<typeof start>[0] = {}) {
  const started = await start({ transport: 'ptpip', ...options });
  return { ...started, address: started.device.ptpip! };
}

export async function session(options?: Parameters<typeof start>[0]) {
  const started = await listening(options);
  return { ...started, ...(await greet(started.address)) };
}

/** Sends the ObjectInfo of a file at the top of the first store, as transaction 1. Returns the handle. */
export async function beginUpload(commands: Wire, name: string, size: number) {
  const filename = Buffer.of(name.length + 1).toString('hex') + utf16(name);
  const info = hex(`01000100 0030 0000 ${u32(size)} ${'00'.repeat(40)} ${filename} 00 00 00`);
  await commands.send(
    request(2, '0c10', 1, 0x10001, 0xffffffff),
    startData(1, info.length / 2),
    packet(12, u32(1) + info),
  );
  const answer = (await commands.nextBytes())!;
  expect(answer.toString('hex', 0, 18)).toBe(hex('1a000000 07000000 0120 01000000 01000100'));
  return answer.readUInt32LE(22);
}

/** The first handle of the device, as transaction 1. */
export async function firstHandle(commands: Wire) {
  await commands.send(request(1, '0710', 1, 0xffffffff, 0, 0));
  await commands.next();
  const handles = (await commands.nextBytes())!;
  expect(await commands.next()).toBe(response(OK, 1));
  return handles.readUInt32LE(16);
}

/** Shows that the session works, and that no stray packet is waiting. */
export async function expectInStep(commands: Wire, id = 99) {
  await commands.send(request(1, '0410', id));
  expect([await commands.next(), await commands.next(), await commands.next()]).toEqual([
    hex(`14000000 09000000 ${u32(id)} 0800000000000000`),
    hex(`14000000 0c000000 ${u32(id)} 01000000 01000100`),
    hex(`0e000000 07000000 0120 ${u32(id)}`),
  ]);
}
