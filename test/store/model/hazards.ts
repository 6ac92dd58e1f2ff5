/** Sequences in which a careless device would lose someone's data. */
import { cpSync, mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { type Initiator, Operation, Response } from '../../../src/index.ts';
import { beginEdit, refusal, writeAt } from '../support.ts';
import { CAPACITY, newItem, parentOf, put, take } from './model.ts';
import type { Move } from './steps.ts';

async function newSession(initiator: Initiator) {
  await initiator.closeSession();
  await initiator.openSession();
}

function cancelledWrite(initiator: Initiator, handle: number, text: string, bytesSent: number) {
  const cancelling = new AbortController();
  async function* chunks() {
    if (bytesSent > 0) yield Buffer.from(text.slice(0, bytesSent));
    cancelling.abort();
  }
  const options = { data: { size: text.length, chunks: chunks() }, signal: cancelling.signal };
  return initiator.request(Operation.SendPartialObject, [handle, 0, 0, text.length], options);
}

export const HAZARDS = {
  /** CloseSession publishes the edit only if the write has been repeated with success. */
  async failedWrite({ model, initiator, file, text, find, oneOf }) {
    if (!file) return;
    const handle = await find(file);
    await initiator.request(Operation.BeginEditObject, [handle]);
    await initiator.request(Operation.TruncateObject, [handle, 0, 0]);
    const failure = oneOf('refused', 'cancelled', 'cancelled and repeated');
    const writing =
      failure === 'refused'
        ? writeAt(initiator, handle, 'x'.repeat(CAPACITY + 1), 0)
        : cancelledWrite(initiator, handle, text, oneOf(0, text.length >> 1));
    await expect(writing).rejects.toThrow(/StoreFull|TransactionCancelled|IncompleteTransfer/);
    if (failure === 'cancelled and repeated') {
      await writeAt(initiator, handle, text, 0);
      model.get(file)!.text = text;
    }
    await newSession(initiator);
  },

  async saveDuringEdit({ model, initiator, file, text, at, mv, find, oneOf }) {
    if (!file) return;
    const handle = await find(file);
    await initiator.request(Operation.BeginEditObject, [handle]);
    if (oneOf(false, true)) await writeAt(initiator, handle, 'x', 0);
    const saved = oneOf(file, 'saving');
    writeFileSync(at(saved), text);
    if (saved !== file) mv(saved, file);
    model.get(file)!.text = text;
    await writeAt(initiator, handle, 'y', 0);
    const ending = oneOf(
      () => initiator.request(Operation.EndEditObject, [handle]),
      () => initiator.request(Operation.CloseSession),
    );
    await expect(ending()).rejects.toMatchObject(refusal(Response.AccessDenied));
  },

  /** The stale handle reaches the old file or none, and never the new one. */
  async rotation({ model, initiator, isObserved, file, name, text, at, mv, find, oneOf }) {
    if (!file) return;
    const rotated = `${parentOf(file)}/${name}`;
    if (rotated === file || model.get(rotated)?.text === null) return;
    const handle = await find(file);
    const item = model.get(file)!;
    const mustFollow = isObserved && !model.has(rotated);
    item.isUncertain ||= !mustFollow;
    put(model, take(model, file, rotated));
    model.set(file, newItem(text, true));
    mv(file, rotated);
    writeFileSync(at(file), text);
    if (oneOf(false, true)) await initiator.handles({ parent: 0 });
    try {
      if (oneOf('delete', 'edit') === 'delete') {
        await initiator.delete(handle);
        model.delete(rotated);
      } else {
        await beginEdit(initiator, handle, text.toUpperCase());
        await initiator.request(Operation.EndEditObject, [handle]);
        item.text = text.toUpperCase();
      }
    } catch (error) {
      if (mustFollow) throw error;
      expect(error).toMatchObject(refusal(Response.InvalidObjectHandle));
    }
  },

  /** An empty folder in its place is what an unmount leaves. */
  async missingRoot({ initiator, restart, at, mv, oneOf }) {
    const [top, leavesEmptyFolder] = [oneOf('1', '2'), oneOf(false, true)];
    mv(top, 'away');
    if (leavesEmptyFolder) mkdirSync(at(top));
    await initiator.handles({ parent: 0 });
    const comeBack = () => {
      if (leavesEmptyFolder) rmdirSync(at(top));
      mv('away', top);
    };
    return oneOf(false, true) ? restart?.(comeBack) : comeBack();
  },

  /** Every file is then a new one under its old name. */
  async replacedRoot({ initiator, at, mv, oneOf }) {
    const top = oneOf('1', '2');
    cpSync(at(top), at('copy'), { recursive: true });
    rmSync(at(top), { recursive: true });
    if (oneOf(false, true)) await initiator.handles({ parent: 0 });
    mv('copy', top);
    await initiator.handles({ parent: 0 });
  },

  restart: async ({ restart }) => restart?.(),
} satisfies Record<string, Move>;
