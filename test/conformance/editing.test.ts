import { expect, test } from 'vitest';
import { ObjectProperty, Operation } from '../../src/index.ts';
import { open } from '../support/devices.ts';
import { answer, dataOf, expectAnswers, FIRST, SECOND, textOf } from './support.ts';

/** A device with an edit open on a file that holds `0123456789`. */
async function openEdit(store = {}) {
  const opened = await open({ stores: [{ files: { a: '0123456789' }, ...store }, {}] });
  const { initiator } = opened;
  const handle = await initiator.find('a');
  await initiator.request(Operation.BeginEditObject, [handle]);
  const write = (text: string, low: number, high = 0) =>
    initiator.request(Operation.SendPartialObject, [handle, low, high, text.length], { data: Buffer.from(text) });
  return { ...opened, handle, write };
}

test('an edit overwrites, extends and truncates, and others see it only when it ends', async () => {
  const { initiator, device, handle, write } = await openEdit();
  const other = await device.connect();
  expect((await write('ab', 2)).params).toEqual([2]);
  await write('xyz', 9);
  await initiator.request(Operation.TruncateObject, [handle, 11, 0]);
  await initiator.request(Operation.TruncateObject, [handle, 13, 0]);
  expect([await textOf(initiator, handle), await textOf(other, handle)]).toEqual(['01ab45678xy\0\0', '0123456789']);
  await initiator.request(Operation.EndEditObject, [handle]);
  expect(await textOf(other, handle)).toBe('01ab45678xy\0\0');
});

test('the editor sees the new size however it asks', async () => {
  const { initiator, handle, write } = await openEdit();
  await write('ab', 10);
  expect((await initiator.objectInfo(handle)).objectCompressedSize).toBe(12);
  expect(await initiator.objectProperty(handle, ObjectProperty.ObjectSize)).toBe(12n);
  expect(await initiator.propertyList(handle, { property: ObjectProperty.ObjectSize })).toMatchObject([{ value: 12n }]);
});

test('sizes and offsets of an edit have 64 bits', async () => {
  const { initiator, handle, write } = await openEdit();
  await initiator.request(Operation.TruncateObject, [handle, 2, 1]);
  await write('far', 1, 1);
  await initiator.request(Operation.EndEditObject, [handle]);
  expect(await initiator.objectProperty(handle, ObjectProperty.ObjectSize)).toBe(2n ** 32n + 4n);
  expect(String(await dataOf(initiator, Operation.GetPartialObject64, handle, 0, 1, 99))).toBe('\0far');
});

test('a write is refused if it leaves a gap, misstates its length or does not fit', async () => {
  const { initiator, handle } = await openEdit({ capacity: 11 });
  const cases: [number[], string][] = [
    [[handle, 11, 0, 2], 'InvalidParameter'],
    [[handle, 0, 0, 3], 'InvalidParameter'],
    [[handle, 10, 0, 2], 'StoreFull'],
  ];
  await expectAnswers(initiator, Operation.SendPartialObject, cases, Buffer.from('ab'));
  expect(await answer(initiator, Operation.TruncateObject, [handle, 12])).toBe('StoreFull');
  expect(await textOf(initiator, handle)).toBe('0123456789');
});

test('editing needs exactly one BeginEditObject', async () => {
  const { initiator, handle, write } = await openEdit();
  expect(await answer(initiator, Operation.BeginEditObject, [handle])).toBe('GeneralError');
  await expectAnswers(initiator, Operation.EndEditObject, [
    [[handle], 'OK'],
    [[handle], 'GeneralError'],
  ]);
  expect(await answer(initiator, Operation.TruncateObject, [handle])).toBe('GeneralError');
  await expect(write('a', 0)).rejects.toThrow('GeneralError');
});

test('a file that is being edited is busy for whatever would disturb the edit', async () => {
  const { device, handle } = await openEdit();
  const other = await device.connect();
  for (const [code, ...params] of [
    [Operation.BeginEditObject, handle],
    [Operation.DeleteObject, handle],
    [Operation.MoveObject, handle, SECOND],
    [Operation.SetObjectProtection, handle, 1],
    [Operation.FormatStore, FIRST],
  ]) {
    expect(await answer(other, code!, params)).toBe('DeviceBusy');
  }
});

test('an open edit is kept when its session is closed', async () => {
  const { initiator, handle, write } = await openEdit();
  await write('ab', 0);
  await initiator.closeSession();
  await initiator.openSession();
  expect(await textOf(initiator, handle)).toBe('ab23456789');
});

test('an open edit is dropped with the link', async () => {
  const { initiator, reconnect, handle, write } = await openEdit();
  await write('ab', 0);
  await initiator.close();
  const again = await reconnect();
  await expect.poll(() => answer(again, Operation.BeginEditObject, [handle]), { timeout: 60_000 }).toBe('OK');
  expect(await textOf(again, handle)).toBe('0123456789');
});
