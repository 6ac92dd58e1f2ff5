import { expect, test, vi } from 'vitest';
import { Operation, Response } from '../../src/index.ts';
import { filesIn, folder } from '../support/folders.ts';
import { beginEdit, contents, move, refusal, SECOND, session } from './support.ts';

// A disk on which no file can grow past ten bytes. As a real one does, it first writes what fits.
vi.mock('node:fs', async (importOriginal) => {
  const fs = await importOriginal<typeof import('node:fs')>();
  type Done = (error: Error | null, result?: { bytesWritten: number }) => void;
  function write(descriptor: number, bytes: Uint8Array, start: number, length: number, position: number, done: Done) {
    if (position >= 10) done(Object.assign(new Error('no space left on device'), { code: 'ENOSPC' }));
    else
      done(null, { bytesWritten: fs.writeSync(descriptor, bytes, start, Math.min(length, 10 - position), position) });
  }
  return { ...fs, write };
});

test('a full disk is Store_Full, and no upload, edit, copy or move loses or leaves anything', async () => {
  const files = { 'd/a': 'fits', 'd/b': 'more than ten bytes' };
  const [from, to] = [folder(files), folder()];
  const { initiator } = await session({ stores: [from, to] });
  const [d, b] = [await initiator.find('d'), await initiator.find('d/b')];
  for (const change of [
    () => initiator.upload('new', 'more than ten bytes'),
    () => initiator.request(Operation.CopyObject, [d, SECOND, 0]),
    () => move(initiator, d, SECOND),
    () => beginEdit(initiator, b, 'x'),
  ]) {
    await expect(change()).rejects.toMatchObject(refusal(Response.StoreFull));
    expect([filesIn(from), filesIn(to), await contents(initiator, SECOND)]).toEqual([files, {}, {}]);
  }
});
