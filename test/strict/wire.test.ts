/** Mistakes in packets, which our own client cannot make. */
import { describe, expect, test } from 'vitest';
import type { DeviceOptions } from '../../src/index.ts';
import {
  beginUpload,
  CANCELLED,
  cancel,
  endData,
  expectInStep,
  request,
  response,
  session,
  startData,
  u32,
} from '../ptpip/wire.ts';
import { bytes, pluggedIn, start } from '../support/devices.ts';
import { found } from './support.ts';

describe('over PTP/IP', () => {
  test('a data phase shorter than it declares is a size mismatch', async () => {
    const { device, commands } = await session({ strict: true });
    await beginUpload(commands, 'x', 5);
    await commands.send(request(2, '0d10', 2), startData(2, 5), endData(2, 'abc'));
    await commands.next();
    expect(await device.findings()).toMatchObject([{ rule: 'size-mismatch', section: '4.6', transactionId: 2 }]);
  });

  test('so is a dataset shorter than it declares', async () => {
    const { device, commands } = await session({ strict: true });
    await commands.send(request(2, '0c10', 1), startData(1, 60), endData(1, 'abc'));
    await commands.next();
    expect(await found(device)).toEqual(['error size-mismatch SendObjectInfo']);
  });

  test('two requests at once overlap', async () => {
    const { device, commands } = await session({ strict: true });
    await commands.send(request(1, '0610', 1, 0xffffffff), request(1, '0610', 2, 0xffffffff));
    await commands.next();
    expect(await found(device)).toEqual(['error overlapping-transactions GetNumObjects']);
  });

  test('data outside a data phase is bad framing', async () => {
    const { device, commands } = await session({ strict: true });
    await commands.send(endData(1));
    expect(await commands.next()).toBeUndefined();
    expect(await found(device)).toEqual(['error bad-framing']);
  });

  test('a request that is cancelled before its data may use up an ID', async () => {
    const { device, commands } = await session({ strict: true });
    await commands.send(request(2, '0c10', 1), cancel(1));
    expect(await commands.next()).toBe(response(CANCELLED, 1));
    await expectInStep(commands, 2);
    expect(await found(device)).toEqual([]);
  });
});

async function usbSession(options?: DeviceOptions) {
  const { device } = await start({ strict: true, ...options });
  const usb = await pluggedIn(device.webusb());
  await usb.open();
  await usb.selectConfiguration(1);
  await usb.claimInterface(0);
  const write = (hex: string) => usb.transferOut(1, new Uint8Array(bytes(hex)));
  const read = () => usb.transferIn(1, 4096);
  const command = (code: string, id: number, ...params: number[]) =>
    write(`${u32(12 + 4 * params.length)} 0100 ${code} ${[id, ...params].map(u32).join('')}`);
  const header = (code: string, id: number, size: number) => `${u32(12 + size)} 0200 ${code} ${u32(id)}`;
  await command('0210', 0, 1);
  await read();
  /** Transactions 1 and 2: an upload, whose data container is written by the caller. */
  const upload = async (size: number, writeData: (header: string) => Promise<unknown>) => {
    await command('0c10', 1);
    await write(`${header('0c10', 1, 60)} 00000000 0030 0000 ${u32(size)} ${'00'.repeat(40)} 02 7800 0000 00 00 00`);
    await read();
    await command('0d10', 2);
    await writeData(header('0d10', 2, size));
    await read();
    await command('0310', 3);
    await read();
  };
  return { device, write, read, command, header, upload };
}

const zeros = (count: number) => '00'.repeat(count);

describe('over USB', () => {
  test('a 500-byte payload needs a zero-length packet, and both records tell of it', async () => {
    const { device, write, upload } = await usbSession();
    await upload(500, (header) => write(header + zeros(500)));
    expect(await found(device)).toEqual(['error missing-zero-length-packet SendObject']);
    expect(device.transactions.slice(2).map(({ remarks }) => remarks.join())).toEqual([
      expect.stringMatching(/^error missing-zero-length-packet: .*§H\.1/),
      expect.stringMatching(/^just before: error missing-zero-length-packet/),
    ]);
  });

  test.each<[string, number, (header: string) => string[]]>([
    ['500 bytes and a zero-length packet', 500, (header) => [header + zeros(500), '']],
    ['499 bytes', 499, (header) => [header + zeros(499)]],
    ['501 bytes in two transfers', 501, (header) => [header + zeros(500), '00']],
    ['a header alone', 512, (header) => [header, zeros(512)]],
    ['an empty file', 0, (header) => [header]],
  ])('%s is in order', async (_, size, transfers) => {
    const { device, write, upload } = await usbSession();
    await upload(size, async (header) => {
      for (const transfer of transfers(header)) await write(transfer);
    });
    expect(device.transactions.map(({ response }) => response)).toEqual(['OK', 'OK', 'OK', 'OK']);
    expect(await found(device)).toEqual([]);
  });

  test('a short packet inside the data would end it on a real device', async () => {
    const { device, write, upload } = await usbSession();
    await upload(30, (header) => write(header + zeros(10)).then(() => write(zeros(20))));
    expect(await found(device)).toEqual(['error early-short-packet SendObject']);
  });

  test('a command before the last response is read overlaps', async () => {
    const { device, command } = await usbSession();
    await command('0610', 1, 0xffffffff);
    await command('0610', 2, 0xffffffff);
    expect(await found(device)).toEqual(['error overlapping-transactions GetNumObjects']);
  });

  test('giving up on a device that hangs is no overlap', async () => {
    const { device, command } = await usbSession({ faults: ['GetNumObjects hang'] });
    await command('0610', 1, 0xffffffff);
    await expect.poll(async () => (await device.faults())[0]?.hits).toBe(1);
    await command('0310', 2);
    expect(await found(device)).toEqual([]);
  });

  test('a missing and a surplus data container are blamed on their operation', async () => {
    const { device, command, write, read, header } = await usbSession();
    await command('0610', 1, 0xffffffff);
    await write(header('0610', 1, 0));
    await read();
    await command('0d10', 2);
    await command('0310', 3);
    expect(await found(device)).toEqual(['error data-phase GetNumObjects', 'error data-phase SendObject']);
  });

  test('bytes that are no container are bad framing', async () => {
    const { device, write } = await usbSession();
    await write('010203');
    expect(await found(device)).toEqual(['error bad-framing']);
  });

  test('a new program may begin again at ID 0 in the session of the last', async () => {
    const { device, command, read } = await usbSession();
    for (const [code, id, ...params] of [
      ['0610', 1, 0xffffffff],
      ['0210', 0, 1],
      ['0310', 1],
    ] as const) {
      await command(code, id, ...params);
      await read();
    }
    expect(await found(device)).toEqual(['advice session-left-open OpenSession']);
  });
});
