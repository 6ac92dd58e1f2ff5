/** How the device takes the host's data containers. */
import {
  CONTAINER_HEADER_SIZE,
  ContainerHeader,
  ContainerType,
  Endpoint,
  encode,
  type Interceptor,
  Operation,
  type PluginConnection,
  type PluginTransaction,
  type Quirk,
  type QuirkContext,
  type QuirkHooks,
  type Reply,
  Response,
  toStream,
  type UsbInterceptor,
} from 'mtpsim/plugin';
import { chain, markedReply, onOperations, refuse } from '../interceptors.ts';
import { perLink } from '../per-link.ts';
import { containerReader } from './transfers.ts';

const UPLOAD_STARTS: readonly number[] = [Operation.SendObjectInfo, Operation.SendObjectPropList];
const UPLOADS = [...UPLOAD_STARTS, Operation.SendObject, Operation.SendPartialObject];
const UINT32_RANGE = 2 ** 32;

/** Whether a data header came in a transfer of its own. Undefined for a container with no payload. */
type HeaderFraming = 'alone' | 'joined' | undefined;

function watchHeaders(): { interceptUsb: UsbInterceptor; framing(connection: PluginConnection): HeaderFraming } {
  const read = containerReader();
  const link = perLink((): { framing?: HeaderFraming } => ({}));
  return {
    framing: (connection) => link(connection).framing,
    interceptUsb(transfer, next, port) {
      const header = read(transfer, port);
      const hasPayload = header?.type === ContainerType.Data && header.length > CONTAINER_HEADER_SIZE;
      if (hasPayload) link(port).framing = transfer.data?.length === CONTAINER_HEADER_SIZE ? 'alone' : 'joined';
      else if (header) link(port).framing = undefined;
      return next();
    },
  };
}

function refuseHeaders(context: QuirkContext, refused: HeaderFraming): QuirkHooks {
  const { interceptUsb, framing } = watchHeaders();
  const isRefused = ({ connection }: PluginTransaction): boolean => framing(connection) === refused;
  return { interceptUsb, intercept: refuse(context, UPLOADS, Response.GeneralError, isRefused) };
}

/** Carries SendPartialObject out as several writes. `size` is the file's, as its editor sees it. */
async function writeMisplaced(
  transaction: PluginTransaction,
  next: () => Promise<Reply>,
  size: number,
): Promise<Reply> {
  const { params, data = new Uint8Array(), connection } = transaction;
  const [handle = 0, low = 0, high = 0, length = 0] = params;
  const offset = high * UINT32_RANGE + low;
  const shared = Math.min(length, (connection.packetSize ?? 0) - CONTAINER_HEADER_SIZE);
  const source = toStream(data).chunks[Symbol.asyncIterator]();
  let held = Buffer.alloc(0);
  while (held.length < shared) {
    const { done, value } = await source.next();
    if (done) return { code: Response.IncompleteTransfer };
    held = Buffer.concat([held, value]);
  }

  const write = (at: number, count: number, chunks: AsyncIterable<Uint8Array>): Promise<Reply> => {
    transaction.params = [handle, at % UINT32_RANGE, Math.floor(at / UINT32_RANGE), count];
    transaction.data = { size: count, chunks };
    return next();
  };
  let reply = await write(0, shared, toStream(held.subarray(0, shared)).chunks);
  if (reply.code === Response.OK && length > shared) {
    // A write may leave no gap, so the hole that a file system would leave is written out.
    const hole = Math.max(0, offset + shared - Math.max(size, shared));
    async function* rest(): AsyncGenerator<Uint8Array> {
      yield Buffer.concat([Buffer.alloc(hole), held.subarray(shared)]);
      yield* { [Symbol.asyncIterator]: () => source };
    }
    reply = await write(offset + shared - hole, hole + length - shared, rest());
  }
  transaction.params = params;
  return reply.code === Response.OK ? { ...reply, params: [length] } : reply;
}

/** Keeps the size of each file that is being edited, by handle, while it watches the operations that change it. */
const trackEditSizes =
  (context: QuirkContext, sizesOf: (connection: PluginConnection) => Map<number, number>): Interceptor =>
  async (transaction, next) => {
    const { code, params, connection } = transaction;
    const [handle = 0, low = 0, high = 0, length = 0] = params;
    const reply = await next();
    if (reply.code !== Response.OK) return reply;
    const sizes = sizesOf(connection);
    if (code === Operation.BeginEditObject) sizes.set(handle, context.device.object(handle)?.size ?? 0);
    else if (code === Operation.TruncateObject) sizes.set(handle, high * UINT32_RANGE + low);
    else if (code === Operation.SendPartialObject)
      sizes.set(handle, Math.max(sizes.get(handle) ?? 0, high * UINT32_RANGE + low + length));
    else if (code === Operation.EndEditObject) sizes.delete(handle);
    else if (code === Operation.OpenSession) sizes.clear();
    return reply;
  };

export const RECEIVING_QUIRKS: readonly Quirk[] = [
  {
    name: 'refuses-without-draining',
    summary:
      'Any command between SendObjectInfo and SendObject voids the former. SendObject then gets No_Valid_ObjectInfo with its data unread, so a host that is still writing blocks. So does SendPartialObject outside an edit, with General_Error. Chosen: one packet is read.',
    seenOn: ['Pixel 9 Pro XL', 'Samsung Galaxy S23 Ultra (SendPartialObject)'],
    usbOnly: true,
    start(context) {
      const read = containerReader();
      const link = perLink(() => ({
        hasPendingUpload: false,
        edits: new Map<number, number>(),
        target: 0,
        isUnread: false,
      }));
      const trackPendingUpload: Interceptor = async (transaction, next) => {
        const { code, connection } = transaction;
        const state = link(connection);
        if (state.isUnread) {
          const response = code === Operation.SendObject ? Response.NoValidObjectInfo : Response.GeneralError;
          return markedReply(context, transaction, response);
        }
        const reply = await next();
        const isOk = reply.code === Response.OK;
        state.hasPendingUpload =
          code === Operation.SendObject ? state.hasPendingUpload && !isOk : UPLOAD_STARTS.includes(code) && isOk;
        return reply;
      };
      return {
        intercept: chain(
          trackPendingUpload,
          trackEditSizes(context, (connection) => link(connection).edits),
        ),
        async interceptUsb(transfer, next, port) {
          const { endpoint, data = new Uint8Array() } = transfer;
          const header = read(transfer, port);
          const state = link(port);
          if (header?.type === ContainerType.Command) {
            state.isUnread = false;
            state.target =
              data.length >= CONTAINER_HEADER_SIZE + 4 ? Buffer.from(data).readUInt32LE(CONTAINER_HEADER_SIZE) : 0;
          } else if (header && header.length > port.packetSize && context.device.operations.includes(header.code)) {
            state.isUnread =
              (header.code === Operation.SendObject && !state.hasPendingUpload) ||
              (header.code === Operation.SendPartialObject && !state.edits.has(state.target));
          }
          if (!state.isUnread || endpoint !== Endpoint.BulkOut) return next();

          // The engine responds only when a data phase is over, so it is shown an empty one.
          if (header)
            await next({ endpoint, data: encode(ContainerHeader, { ...header, length: CONTAINER_HEADER_SIZE }) });
          if (!header || data.length > port.packetSize) await context.switchedOff;
          return { status: 'ok', data: new Uint8Array(), length: data.length };
        },
      };
    },
  },
  {
    name: 'needs-split-header',
    summary:
      'Uploads fail unless the host sends the 12-byte data header as a transfer of its own. Chosen: General_Error.',
    seenOn: ['Microsoft Zune', 'Garmin Forerunner 955'],
    usbOnly: true,
    start: (context) => refuseHeaders(context, 'joined'),
  },
  {
    name: 'rejects-split-header',
    summary: 'Uploads fail if the host sends the 12-byte data header as a transfer of its own. Chosen: General_Error.',
    seenOn: ['Samsung phones'],
    usbOnly: true,
    start: (context) => refuseHeaders(context, 'alone'),
  },
  {
    name: 'partial-write-misplaced',
    summary:
      'SendPartialObject ignores the offset for the payload that shares a packet with the header. Chosen: that part is written at the start of the file.',
    seenOn: ['Android'],
    usbOnly: true,
    start(context) {
      const { interceptUsb, framing } = watchHeaders();
      const sizesOf = perLink(() => new Map<number, number>());
      const misplace = onOperations(context, [Operation.SendPartialObject], (transaction, next) => {
        const { params, data, connection } = transaction;
        const [handle = 0, low = 0, high = 0, length] = params;
        const offset = high * UINT32_RANGE + low;
        const size = sizesOf(connection).get(handle) ?? 0;
        const isValid = offset <= size && data && toStream(data).size === length;
        if (framing(connection) !== 'joined' || offset === 0 || !isValid) return next();
        context.mark(transaction);
        return writeMisplaced(transaction, next, size);
      });
      // The sizes follow the writes as they are really made.
      return { interceptUsb, intercept: chain(misplace, trackEditSizes(context, sizesOf)) };
    },
  },
];
