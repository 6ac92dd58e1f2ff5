/** A USB host that writes and reads hex, so that these tests owe nothing to the codec. */
import { setImmediate } from 'node:timers/promises';
import { test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import type { QuirkName } from '../../src/plugin.ts';
import { str, u32 } from '../conformance/support.ts';
import { bytes, start } from '../support/devices.ts';

export { str, u32 };
export const ALL = 0xffff_ffff;
export const STORE = 0x0001_0001;
export const OK = 0x2001;

export const u16 = (value: number) => u32(value).slice(0, 4);
export const hexOf = (text: string) => Buffer.from(text).toString('hex');
export const words = (...values: number[]) => values.map(u32).join('');
export const container = (type: number, code: number, id: number, payload = '') =>
  u32(12 + payload.length / 2) + u16(type) + u16(code) + u32(id) + payload;

/** An ObjectInfo for an upload of text. */
export const objectInfo = (name: string, size: number, modified?: string) =>
  `${u32(0)}04300000${u32(size)}${'00'.repeat(40)}${str(name)}00${modified ? str(modified) : '00'}00`;
/** An element of an ObjectPropList that holds a string. */
export const element = (handle: number, code: number, text: string) => `${u32(handle)}${u16(code)}ffff${str(text)}`;

/** Whether it is still waiting after many more turns than the device needs for content that is in memory. */
export async function isPending(promise: Promise<unknown>) {
  let isSettled = false;
  const settle = () => (isSettled = true);
  promise.then(settle, settle);
  for (let turn = 0; turn < 200; turn++) await setImmediate();
  return !isSettled;
}

export class Host {
  /** Of the latest command. */
  id = -1;

  constructor(readonly usb: USBDevice) {}

  static async claim(bus: USB) {
    const [usb] = await bus.getDevices();
    await usb!.open();
    await usb!.claimInterface(0);
    return new Host(usb!);
  }

  write = async (hex: string) => (await this.usb.transferOut(1, bytes(hex))).status;
  command = (code: number, ...params: number[]) => this.write(container(1, code, ++this.id, words(...params)));
  read = (length = 1 << 20) => this.#hex(this.usb.transferIn(1, length));
  event = () => this.#hex(this.usb.transferIn(2, 28));
  response = (code = OK, ...params: number[]) => container(3, code, this.id, words(...params));

  /** A whole transaction. `data` is the payload, and `params` those of the response. */
  async ask(code: number, params: number[] = [], payload?: string, { split = false } = {}) {
    await this.command(code, ...params);
    const sent = payload === undefined ? [] : [container(2, code, this.id, payload)];
    for (const piece of split ? [sent[0]!.slice(0, 24), payload!] : sent) await this.write(piece);
    const first = await this.read();
    const hasData = first.slice(8, 12) === '0200';
    const response = hasData ? await this.read() : first;
    return {
      code: bytes(response).readUInt16LE(6),
      params: response.slice(24),
      data: hasData ? first.slice(24) : undefined,
    };
  }

  code = async (...request: Parameters<Host['ask']>) => (await this.ask(...request)).code;
  data = async (code: number, ...params: number[]) => (await this.ask(code, params)).data!;
  openSession = () => this.code(0x1002, [1]);

  classRequest = async (request: number, hex = '') =>
    (await this.usb.controlTransferOut(this.#setup(request), bytes(hex))).status;
  cancel = () => this.classRequest(0x64, `0140${u32(this.id)}`);
  status = () => this.#hex(this.usb.controlTransferIn(this.#setup(0x67), 32));

  #setup = (request: number) =>
    ({ requestType: 'class', recipient: 'interface', request, value: 0, index: 0 }) as const;

  async #hex(transfer: Promise<USBInTransferResult>) {
    const { status, data } = await transfer;
    return status === 'ok' ? Buffer.from(data!.buffer).toString('hex') : status;
  }
}

async function plugIn(options: DeviceOptions, isClosed = false) {
  const { device, warnings } = await start(options);
  const host = await Host.claim(device.webusb());
  if (!isClosed) await host.openSession();
  const handleOf = async (path: string) =>
    (await device.ls(undefined, { recursive: true })).find((entry) => entry.path === path)!.handle;
  const replug = async () => {
    await device.restart();
    return Host.claim(device.webusb());
  };
  return { device, warnings, host, handleOf, replug };
}

/** A test of a device that has this quirk, and an open session unless `closed` says otherwise. */
export function quirkTest(
  name: QuirkName,
  behaviour: string,
  { closed, quirks = [], ...options }: DeviceOptions & { closed?: boolean },
  body: (context: Awaited<ReturnType<typeof plugIn>>) => Promise<void>,
) {
  test(`${name} ${behaviour}`, async () => body(await plugIn({ ...options, quirks: [name, ...quirks] }, closed)));
}
