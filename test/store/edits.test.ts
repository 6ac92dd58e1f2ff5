import { readFileSync, renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Device, encode, type Initiator, ObjectPropList, Operation, Response } from '../../src/index.ts';
import { DataType, ObjectProperty } from '../../src/plugin.ts';
import * as ptpip from '../ptpip/wire.ts';
import { filesIn, folder } from '../support/folders.ts';
import * as usb from '../usb/host.ts';
import { hosted, PATIENTLY, refusal, session, writeAt } from './support.ts';

const TEXT = '0123456789';
const truncate = (initiator: Initiator, handle: number, size: number) =>
  initiator.request(Operation.TruncateObject, [handle, size, 0]);
const end = (initiator: Initiator, handle: number) => initiator.request(Operation.EndEditObject, [handle]);

async function editing() {
  const store = await hosted({ a: TEXT }, { capacity: 100 });
  const handle = await store.initiator.find('a');
  await store.initiator.request(Operation.BeginEditObject, [handle]);
  return { ...store, handle };
}

describe('CloseSession', () => {
  type Next = (initiator: Initiator, handle: number) => Promise<unknown>;
  test.each<[string, Next, string]>([
    ['nothing', async () => {}, TEXT],
    ['a write elsewhere', (initiator, handle) => writeAt(initiator, handle, 'x', 8), TEXT],
    ['a write over the half that arrived', (initiator, handle) => writeAt(initiator, handle, 'xyz', 2), TEXT],
    ['a truncation before it', (initiator, handle) => truncate(initiator, handle, 2), TEXT],
    ['the same write again', (initiator, handle) => writeAt(initiator, handle, 'abcdef', 2), '01abcdef89'],
    ['EndEditObject', end, '01abc56789'],
  ])('after half a write and %s leaves a file that was asked for', async (_, next, text) => {
    const { root, initiator, handle, warnings } = await editing();
    const cancelling = new AbortController();
    async function* chunks() {
      yield Buffer.from('abc');
      await expect.poll(() => Object.values(filesIn(root)), PATIENTLY).toContain('01abc56789');
      cancelling.abort();
    }
    const options = { data: { size: 6, chunks: chunks() }, signal: cancelling.signal };
    await expect(initiator.request(Operation.SendPartialObject, [handle, 2, 0, 6], options)).rejects.toThrow(
      /TransactionCancelled|IncompleteTransfer/,
    );
    await next(initiator, handle);
    await initiator.closeSession();
    expect(filesIn(root)).toEqual({ a: text });
    expect(warnings).toHaveLength(text === TEXT ? 1 : 0);
  });

  test.each<[string, (initiator: Initiator, handle: number, device: Device) => Promise<unknown>]>([
    ['a write that does not fit', (initiator, handle) => writeAt(initiator, handle, 'x'.repeat(200), 0)],
    ['a write that would leave a gap', (initiator, handle) => writeAt(initiator, handle, 'x', 5)],
    ['a truncation that does not fit', (initiator, handle) => truncate(initiator, handle, 200)],
    [
      'a write that a fault answers',
      async (initiator, handle, device) => {
        await device.fault('SendPartialObject respond=DeviceBusy');
        return writeAt(initiator, handle, 'x', 0);
      },
    ],
    [
      'a write to a locked device that is unlocked again',
      async (initiator, handle, device) => {
        await device.lock();
        return writeAt(initiator, handle, 'x', 0).finally(() => device.unlock());
      },
    ],
  ])('after a truncation and %s leaves the file as it was, and warns', async (_, fail) => {
    const { root, initiator, handle, device, warnings } = await editing();
    await truncate(initiator, handle, 0);
    await expect(fail(initiator, handle, device)).rejects.toHaveProperty('code');
    await initiator.closeSession();
    expect(filesIn(root)).toEqual({ a: TEXT });
    expect(warnings).toEqual(['CloseSession dropped the open edit of "a", since a write or a truncation failed']);
  });

  test('after a write that is cancelled before its data, over PTP/IP, leaves the file as it was', async () => {
    const root = folder({ a: TEXT });
    const { commands } = await ptpip.session({ stores: [root] });
    const handle = await ptpip.firstHandle(commands);
    const exchanges = [
      [ptpip.request(1, 'c495', 2, handle), ptpip.OK],
      [ptpip.request(1, 'c395', 3, handle, 0, 0), ptpip.OK],
      [ptpip.request(2, 'c295', 4, handle, 0, 0, 6) + ptpip.cancel(4), ptpip.CANCELLED],
      [ptpip.request(1, '0310', 5), ptpip.OK],
    ] as const;
    for (const [index, [request, code]] of exchanges.entries()) {
      commands.send(request);
      expect(await commands.next()).toBe(ptpip.response(code, index + 2));
    }
    expect(filesIn(root)).toEqual({ a: TEXT });
  });

  test('after a write that is cancelled before its data, over USB, leaves the file as it was', async () => {
    const root = folder({ a: TEXT });
    const { host, handle } = await usb.inSession({ stores: [root] });
    expect(await host.ask(usb.command(0x95c4, 1, handle))).toBe(usb.ok(1));
    expect(await host.ask(usb.command(0x95c3, 2, handle, 0, 0))).toBe(usb.ok(2));
    await host.write(usb.command(0x95c2, 3, handle, 0, 0, 6));
    await host.cancel(3);
    await host.untilIdle();
    expect(await host.ask(usb.command(0x1003, 4))).toBe(usb.ok(4));
    expect(filesIn(root)).toEqual({ a: TEXT });
  });

  test('on a locked device drops the edit, and warns', async () => {
    const { root, initiator, handle, device, warnings } = await editing();
    await writeAt(initiator, handle, 'x', 0);
    await device.lock();
    await initiator.closeSession();
    expect([filesIn(root), warnings]).toEqual([{ a: TEXT }, [expect.stringContaining('the device is locked')]]);
  });
});

const SAVES: Record<string, (path: string) => void> = {
  'in place': (path) => writeFileSync(path, 'the work of the host'),
  'by renaming another file over it': (path) => {
    writeFileSync(`${path}.tmp`, 'the work of the host');
    renameSync(`${path}.tmp`, path);
  },
  'with its size and date restored': (path) => {
    const { ctimeMs } = statSync(path);
    // Until the file system's clock has ticked.
    do {
      writeFileSync(path, 'host work!');
      utimesSync(path, 1000, 1000);
    } while (statSync(path).ctimeMs === ctimeMs);
  },
};

describe.each(Object.entries(SAVES))('a file that the host saves %s', (_, save) => {
  async function prepared(profile = 'generic') {
    const root = folder({ a: TEXT });
    const path = `${root}/a`;
    utimesSync(path, 1000, 1000);
    const { initiator } = await session({ stores: [root], profile });
    return { root, path, initiator, handle: await initiator.find('a') };
  }

  test.each(['before', 'after'])('%s the first write of an edit survives EndEditObject', async (moment) => {
    const { root, path, initiator, handle } = await prepared();
    await initiator.request(Operation.BeginEditObject, [handle]);
    if (moment === 'after') await truncate(initiator, handle, 0);
    save(path);
    const saved = readFileSync(path, 'utf8');
    await truncate(initiator, handle, 0);
    await writeAt(initiator, handle, 'mine', 0);
    await expect(end(initiator, handle)).rejects.toMatchObject(refusal(Response.AccessDenied));
    expect(filesIn(root)).toEqual({ a: saved });
  });

  test('between UpdateObjectPropList and SendObject survives', async () => {
    const { root, path, initiator, handle } = await prepared('windows7-phone');
    const size = { handle, code: ObjectProperty.ObjectSize, type: DataType.UINT64, value: 4n };
    await initiator.request(Operation.UpdateObjectPropList, [handle], { data: encode(ObjectPropList, [size]) });
    save(path);
    const saved = readFileSync(path, 'utf8');
    await expect(initiator.request(Operation.SendObject, [], { data: Buffer.from('mine') })).rejects.toMatchObject(
      refusal(Response.AccessDenied),
    );
    expect(filesIn(root)).toEqual({ a: saved });
  });
});
