/** Partial reads that reach the end of a file. */
import {
  ALL,
  CONTAINER_HEADER_SIZE,
  Operation,
  type PluginTransaction,
  type Quirk,
  type Reply,
  Response,
  sizeOf,
  toStream,
} from 'mtpsim/plugin';
import { onOperations } from '../interceptors.ts';

const PARTIAL_READS = [Operation.GetPartialObject, Operation.GetPartialObject64];
const HIGH_SPEED_PACKET = 512;

/** `length` is undefined where the rest of the file is asked for. */
function rangeOf({ code, params }: PluginTransaction): { handle: number; offset: number; length: number | undefined } {
  const [handle = 0, low = 0, third = 0, fourth = 0] = params;
  if (code === Operation.GetPartialObject64) return { handle, offset: third * 2 ** 32 + low, length: fourth };
  return { handle, offset: low, length: third === ALL ? undefined : third };
}

const sizeSent = ({ code, data }: Reply): number | undefined =>
  code === Response.OK ? data && sizeOf(data) : undefined;

export const PARTIAL_QUIRKS: readonly Quirk[] = [
  {
    name: 'read-past-eof-hangs',
    summary:
      'A partial read that runs beyond the end is not clipped, and can hang. Chosen: it declares the length asked for, sends what there is, and always hangs.',
    seenOn: ['most Android devices before the Pixel'],
    start: (context) => ({
      intercept: onOperations(context, PARTIAL_READS, async (transaction, next) => {
        const { length = 0 } = rangeOf(transaction);
        const reply = await next();
        const { data } = reply;
        if (!data || (sizeSent(reply) ?? length) >= length) return reply;
        const available = toStream(data).chunks;
        async function* chunks(): AsyncGenerator<Uint8Array> {
          yield* available;
          await context.hang(transaction);
        }
        return { ...reply, data: { size: length, chunks: chunks() } };
      }),
    }),
  },
  {
    name: 'hang-on-packet-boundary',
    summary:
      'A partial read that reaches the end of the file never completes if the header and the data fill the last 512-byte packet (length mod 512 = 500). Chosen: the data is sent, and then nothing.',
    seenOn: ['Samsung Galaxy phones (04e8:6860, 04e8:685c and Kies mode)'],
    start: (context) => ({
      intercept: onOperations(context, PARTIAL_READS, async (transaction, next) => {
        const { handle, offset } = rangeOf(transaction);
        const reply = await next();
        const size = sizeSent(reply) ?? 0;
        const fillsPacket = (CONTAINER_HEADER_SIZE + size) % HIGH_SPEED_PACKET === 0;
        if (!fillsPacket || offset + size !== context.device.object(handle)?.size) return reply;
        transaction.alterWire(async function* (frames) {
          for await (const frame of frames) {
            if (frame.kind !== 'data' || !frame.last) {
              yield frame;
              continue;
            }
            yield { ...frame, last: false };
            await context.hang(transaction);
            yield { ...frame, bytes: new Uint8Array() };
          }
        });
        return reply;
      }),
    }),
  },
];
