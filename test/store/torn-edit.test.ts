import { expect, test } from 'vitest';
import { type Initiator, Operation } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { PATIENTLY, session, writeAt } from './support.ts';

type Next = (initiator: Initiator, handle: number) => Promise<unknown>;
const OUTCOMES: [string, Next, string][] = [
  ['nothing', async () => {}, '0123456789'],
  ['a write elsewhere', (initiator, handle) => writeAt(initiator, handle, 'x', 8), '0123456789'],
  ['a write over some of it', (initiator, handle) => writeAt(initiator, handle, 'xy', 2), '0123456789'],
  ['the same write again', (initiator, handle) => writeAt(initiator, handle, 'abcdef', 2), '01abcdef89'],
  ['a truncation before it', (initiator, handle) => initiator.request(Operation.TruncateObject, [handle, 2, 0]), '01'],
  ['EndEditObject', (initiator, handle) => initiator.request(Operation.EndEditObject, [handle]), '01abc56789'],
];

test.each(OUTCOMES)(
  'CloseSession after half a write and %s leaves a file that was asked for',
  async (_, next, text) => {
    const root = folder({ a: '0123456789' });
    const { initiator } = await session({ stores: [{ root }] });
    const handle = await initiator.find('a');
    await initiator.request(Operation.BeginEditObject, [handle]);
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
  },
);
