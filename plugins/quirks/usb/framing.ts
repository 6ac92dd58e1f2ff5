/** How the device cuts its containers into transfers. */
import {
  CONTAINER_HEADER_SIZE,
  type DataFrame,
  type Frame,
  type PluginTransaction,
  type Quirk,
  type QuirkContext,
  type QuirkHooks,
} from 'mtpsim/plugin';

const JUNK_INTERVAL = 4;

/** Replaces frames. `change` gives undefined for one that stays. */
const replaceFrames = (
  context: QuirkContext,
  changeFor: (transaction: PluginTransaction) => (frame: Frame) => readonly Frame[] | undefined,
): QuirkHooks => ({
  intercept(transaction, next) {
    const change = changeFor(transaction);
    transaction.alterWire(async function* (frames) {
      for await (const frame of frames) {
        const changed = change(frame);
        if (changed) context.mark(transaction);
        yield* changed ?? [frame];
      }
    });
    return next();
  },
});

/** Replaces the last frame of each data phase. `length` is that of the transfer which it ends. */
const replaceLastDataFrame = (
  context: QuirkContext,
  change: (frame: DataFrame, length: number, packetSize: number) => readonly Frame[] | undefined,
): QuirkHooks =>
  replaceFrames(context, ({ connection: { packetSize = 0 } }) => {
    let length = 0;
    return (frame) => {
      if (frame.kind === 'start') length = frame.alone ? 0 : CONTAINER_HEADER_SIZE;
      if (frame.kind !== 'data') return undefined;
      length += frame.bytes.length;
      return frame.last ? change(frame, length, packetSize) : undefined;
    };
  });

const withZeros = (frame: DataFrame, count: number): Frame[] => [
  { ...frame, bytes: Buffer.concat([frame.bytes, Buffer.alloc(count)]) },
];

export const FRAMING_QUIRKS: readonly Quirk[] = [
  {
    name: 'zero-runt-before-response',
    summary: 'After a zero-length packet, a packet of 2 to 4 zero bytes precedes the response. Chosen: 2.',
    seenOn: ['Samsung YP-U3'],
    usbOnly: true,
    start: (context) =>
      replaceLastDataFrame(context, (frame, length, packetSize) =>
        length % packetSize === 0 && !frame.ending ? [frame, { kind: 'raw', bytes: Buffer.alloc(2) }] : undefined,
      ),
  },
  {
    name: 'pad-byte-for-zlp',
    summary:
      'Data whose transfer is a multiple of 64 bytes long ends with one surplus byte, never with a zero-length packet. Chosen: the byte is 0.',
    seenOn: ['iRiver players', 'Astell&Kern players', 'Samsung YP-K5', 'Samsung YP-P2', 'Samsung YP-T10'],
    usbOnly: true,
    start: (context) =>
      replaceLastDataFrame(context, (frame, length) => (length % 64 === 0 ? withZeros(frame, 1) : undefined)),
  },
  {
    name: 'stray-bytes-after-data',
    summary: 'Fewer than 12 stray bytes follow a data container in its transfer. Chosen: 4 zeros, after every one.',
    seenOn: ['iRiver players'],
    usbOnly: true,
    start: (context) => replaceLastDataFrame(context, (frame) => withZeros(frame, 4)),
  },
  {
    name: 'response-glued-to-data',
    summary: 'The response follows the data inside one bulk transfer.',
    seenOn: ['Samsung YP-T9'],
    usbOnly: true,
    start: (context) => replaceLastDataFrame(context, (frame) => [{ ...frame, ending: 'open' }]),
  },
  {
    name: 'junk-header-fields',
    summary: `Now and then a container has a valid length and type, but garbage in its code and transaction ID. Chosen: every ${JUNK_INTERVAL}th data container, with garbage that follows from the seed.`,
    seenOn: ['Creative ZEN 8 GB', 'Sony Ericsson phones with the Aricent stack'],
    usbOnly: true,
    start(context) {
      const garble = (value: number, max: number): number => (value ^ (1 + context.device.random() * max)) >>> 0;
      let count = 0;
      return replaceFrames(context, () => (frame) => {
        if (frame.kind !== 'start' || ++count % JUNK_INTERVAL !== 0) return undefined;
        return [
          { ...frame, code: garble(frame.code, 0xffff), transactionId: garble(frame.transactionId, 0xffff_ffff) },
        ];
      });
    },
  },
  {
    name: 'split-header-in',
    summary: 'The 12-byte header of a data container arrives alone, and the payload in later transfers.',
    seenOn: ['Garmin Forerunner 955'],
    usbOnly: true,
    start: (context) =>
      replaceFrames(
        context,
        () => (frame) => (frame.kind === 'start' && frame.size !== 0 ? [{ ...frame, alone: true }] : undefined),
      ),
  },
];
