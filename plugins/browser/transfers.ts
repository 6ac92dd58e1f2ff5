/** Files in and out through `cat` and `add`, in constant memory. */
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError, type PluginDevice, type PluginObject } from 'mtpsim/plugin';
import { makeScratchFolder, quote, whyNotAName } from '../../src/internal.ts';

const PIECE = 512 * 1024;

/** Fails if the file's size changes, so that a browser never keeps a download that is cut short. */
export async function* contentOf(device: PluginDevice, { handle, size }: PluginObject): AsyncGenerator<Buffer> {
  for (let offset = 0; offset < size; offset += PIECE) {
    const piece = (await device.command('cat', { path: `@${handle}`, offset, length: PIECE })) as {
      size: number;
      base64: string;
    };
    if (piece.size !== size) throw new InputError('the file changed while it was read');
    yield Buffer.from(piece.base64, 'base64');
  }
}

/** The store gets the file only once all of it has arrived. */
export async function upload(
  device: PluginDevice,
  query: URLSearchParams,
  body: AsyncIterable<Uint8Array>,
): Promise<unknown> {
  const name = query.get('name') ?? '';
  const problem = whyNotAName(name);
  if (problem) throw new InputError(`${quote(name)} cannot be uploaded: ${problem}`);
  const scratch = makeScratchFolder();
  try {
    const from = join(scratch, 'content');
    await pipeline(body, createWriteStream(from));
    return await device.command('add', {
      path: `${query.get('folder') ?? ''}/${name}`,
      from,
      replace: query.has('replace'),
    });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
