import { Response } from '../../protocol/codes.ts';
import { SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { MtpError } from '../../protocol/errors.ts';
import { type ByteStream, type Data, sizeOf } from '../../protocol/messages.ts';
import type { Content } from '../../store/content/content.ts';
import type { Context } from '../operations/context.ts';
import { readableContent } from './access.ts';

/** A read that runs past the end is cut short there; one that starts past it is refused. `check` runs before each chunk. */
export function streamOf(content: Content, offset: number, maxLength: number, check: () => void): ByteStream {
  if (offset > content.size) throw new MtpError(Response.InvalidParameter);
  const size = Math.min(maxLength, content.size - offset);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of content.read(offset, size)) {
      check();
      yield chunk;
    }
  }
  return { size, chunks: chunks() };
}

/** A card that is pulled, or a phone that locks, ends the transfer. */
export function readPart(handle: number, offset: number, maxLength: number, context: Context): ByteStream {
  const { stores } = context;
  const content = readableContent(handle, context);
  const { storage } = stores.object(handle);
  return streamOf(content, offset, maxLength, () => stores.requirePresent(storage));
}

/** The response parameters of a partial read. */
export const bytesSent = (sent: Data): number[] => [Math.min(sizeOf(sent) ?? 0, SIZE_OVERFLOW)];
