/** The published webmtp, unchanged, finds the device where a page would: in `navigator.usb`. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { dataHeader, objectInfo, pattern } from '../usb/host.ts';

/** The package has no types. */
interface WebMtp extends EventTarget {
  transactionID: number;
  openSession(): Promise<void>;
  getObjectHandles(): Promise<number[]>;
  getFileName(handle: number): Promise<string>;
  getFile(handle: number): Promise<Uint8Array>;
  buildContainerPacket(container: { type: number; code: number; payload: number[] }): ArrayBuffer;
  write(data: ArrayBuffer | Uint8Array): Promise<unknown>;
  read(): Promise<{ code?: string; transactionID?: number; parameters: number[] }>;
  close(): Promise<void>;
}
const PACKAGE: string = 'webmtp';

async function openWebMtp(options: DeviceOptions) {
  const { device, warnings } = await start(options);
  vi.stubGlobal('window', {});
  vi.stubGlobal('navigator', { userAgent: 'test', usb: device.webusb() });
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    vi.unstubAllGlobals();
    log.mockRestore();
  });
  const mtp: WebMtp = new (await import(PACKAGE)).default(0x1d6b, 0x0100);
  await once(mtp, 'ready');
  await mtp.openSession();
  return { mtp, device, warnings };
}

/** webmtp has no upload of its own, so this one is made of its `buildContainerPacket`, `write` and `read`. */
async function send(mtp: WebMtp, code: number, payload: number[], data: Uint8Array) {
  const id = mtp.transactionID;
  await mtp.write(mtp.buildContainerPacket({ type: 1, code, payload }));
  await mtp.write(Buffer.concat([bytes(dataHeader(code, id, 12 + data.length)), data]));
  const answer = await mtp.read();
  expect(answer).toMatchObject({ code: 'OK', transactionID: id });
  return answer.parameters;
}

const SPEEDS = [
  ['full', 64],
  ['high', 512],
  ['super', 1024],
] as const;

const filesAround = (packet: number) =>
  Object.fromEntries(
    [0, 1, packet - 13, packet - 12, packet - 11, packet, 2 * packet - 12, 20_001].map((size) => [
      `файл ${size}.bin`,
      pattern(size),
    ]),
  );

test.each(SPEEDS)('webmtp lists and downloads at %s speed', async (usbSpeed, packet) => {
  const files = filesAround(packet);
  const { mtp, warnings } = await openWebMtp({ usbSpeed, stores: [folder(files)] });
  const received: Record<string, Buffer> = {};
  for (const handle of await mtp.getObjectHandles())
    received[await mtp.getFileName(handle)] = Buffer.from(await mtp.getFile(handle));
  await mtp.close();
  expect(received).toEqual(files);
  expect(warnings).toEqual([]);
});

test.each(SPEEDS)('webmtp uploads at %s speed, and gets the same bytes back', async (usbSpeed, packet) => {
  const root = folder();
  const { mtp, warnings } = await openWebMtp({ usbSpeed, stores: [root] });
  const uploaded = new Map<number, Buffer>();
  for (const [name, content] of Object.entries(filesAround(packet))) {
    const [, , handle] = await send(mtp, 0x100c, [0x10001, 0xffffffff], bytes(objectInfo(name, content.length)));
    await send(mtp, 0x100d, [], content);
    expect(readFileSync(join(root, name))).toEqual(content);
    uploaded.set(handle!, content);
  }
  for (const [handle, content] of uploaded) expect(Buffer.from(await mtp.getFile(handle))).toEqual(content);
  await mtp.close();
  expect(warnings).toEqual([]);
});
