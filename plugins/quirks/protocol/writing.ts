/** What becomes of uploads, copies and changed properties. */
import {
  type ByteStream,
  codec,
  encode,
  Format,
  type Interceptor,
  ObjectInfo,
  ObjectProperty,
  ObjectPropList,
  Operation,
  type PluginDevice,
  type PluginObject,
  type Quirk,
  type QuirkContext,
  Response,
  ROOT,
  StorageInfo,
} from 'mtpsim/plugin';
import { hex } from '../../../src/internal.ts';
import { tryDecode } from '../../common/datasets.ts';
import { alterSent, chain, markedReply, onOperations, refuse } from '../interceptors.ts';

const READ_WRITE = 0;
/** Android's error code -1, cut to 16 bits. */
const NO_COPY = 0xffff;
const CHUNK_SIZE = 1024 * 1024;

const WRITES = [
  Operation.SendObjectInfo,
  Operation.SendObjectPropList,
  Operation.DeleteObject,
  Operation.MoveObject,
  Operation.CopyObject,
  Operation.FormatStore,
  Operation.SetObjectProtection,
  Operation.SetObjectPropValue,
  Operation.SetObjectPropList,
  Operation.SetObjectReferences,
  Operation.BeginEditObject,
];

const isNonAscii = (name: unknown): boolean => typeof name === 'string' && /\P{ASCII}/u.test(name);
const isNonAsciiName = ({ code, value }: ObjectPropList[number]): boolean =>
  code === ObjectProperty.ObjectFileName && isNonAscii(value);

/** MTP 1.1 §E.2.2: the elements before the one that fails are set, and the response gives its index. */
const refuseElement = (
  context: QuirkContext,
  response: number,
  test: (element: ObjectPropList[number]) => boolean,
): Interceptor =>
  onOperations(context, [Operation.SetObjectPropList], async (transaction, next) => {
    const list = tryDecode(ObjectPropList, transaction.data) ?? [];
    const index = list.findIndex(test);
    if (index < 0) return next();
    transaction.data = encode(ObjectPropList, list.slice(0, index));
    const reply = await next();
    return reply.code === Response.OK ? markedReply(context, transaction, response, [index]) : reply;
  });

/** Alters the dataset that an operation receives. */
const alterReceived = <Value>(
  context: QuirkContext,
  code: number,
  layout: codec.Codec<Value>,
  alter: (value: Value) => Value,
) =>
  onOperations(context, [code], (transaction, next) => {
    const value = tryDecode(layout, transaction.data);
    if (value !== undefined) {
      transaction.data = encode(layout, alter(value));
      context.mark(transaction);
    }
    return next();
  });

function contentOf(device: PluginDevice, { handle, size }: PluginObject): ByteStream {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let offset = 0; offset < size; offset += CHUNK_SIZE) {
      const piece = await device.command('cat', { path: `@${handle}`, offset, length: CHUNK_SIZE });
      yield Buffer.from((piece as { readonly base64: string }).base64, 'base64');
    }
  }
  return { size, chunks: chunks() };
}

export const WRITING_QUIRKS: readonly Quirk[] = [
  {
    name: 'writable-but-read-only',
    summary:
      'StorageInfo claims read-write, but writes get Store_Read_Only. Chosen: deletions and changes of properties too.',
    seenOn: ['Fujifilm cameras'],
    start: (context) => ({
      intercept: chain(
        alterSent(context, Operation.GetStorageInfo, StorageInfo, (info) => ({
          ...info,
          accessCapability: READ_WRITE,
        })),
        refuse(context, WRITES, Response.StoreReadOnly),
      ),
    }),
  },
  {
    name: 'upload-parent-zero-refused',
    summary: 'SendObjectInfo with parent 0 gets Invalid_ObjectHandle; the root must be given as 0xFFFFFFFF.',
    seenOn: ['Android', 'Sphaira on the Nintendo Switch'],
    start: (context) => ({
      intercept: refuse(context, [Operation.SendObjectInfo], Response.InvalidObjectHandle, ({ params }) => !params[1]),
    }),
  },
  {
    name: 'restricted-names',
    summary:
      'Names with characters above 0x7F are not accepted, nor, as on every profile, names that are in use. Chosen: Invalid_Dataset for an ObjectInfo, Invalid_ObjectProp_Value for a property.',
    seenOn: [
      'Philips Shoqbox (7-bit names)',
      'Sony NWZ players (unique names)',
      'Samsung YP-R0 and YP-R1 (unique names)',
    ],
    start: (context) => ({
      intercept: chain(
        refuse(context, [Operation.SendObjectInfo], Response.InvalidDataset, ({ data }) =>
          isNonAscii(tryDecode(ObjectInfo, data)?.filename),
        ),
        onOperations(context, [Operation.SendObjectPropList], (transaction, next) => {
          const index = tryDecode(ObjectPropList, transaction.data)?.findIndex(isNonAsciiName) ?? -1;
          return index < 0
            ? next()
            : markedReply(context, transaction, Response.InvalidObjectPropValue, [0, 0, 0, index]);
        }),
        refuse(
          context,
          [Operation.SetObjectPropValue],
          Response.InvalidObjectPropValue,
          ({ params, data }) =>
            params[1] === ObjectProperty.ObjectFileName && isNonAscii(tryDecode(codec.string, data)),
        ),
        refuseElement(context, Response.InvalidObjectPropValue, isNonAsciiName),
      ),
    }),
  },
  {
    name: 'mtime-not-kept',
    summary:
      'DateModified cannot be changed, even where it is described as writable, and the date sent with an upload is discarded. Chosen: a change gets Access_Denied.',
    seenOn: ['SanDisk Sansa e250 (no change)', 'Samsung Galaxy S23 Ultra (discards)'],
    start(context) {
      const { DateModified } = ObjectProperty;
      return {
        intercept: chain(
          alterReceived(context, Operation.SendObjectInfo, ObjectInfo, (info) => ({ ...info, dateModified: '' })),
          // Emptied and not removed, since a refusal names an element by its index.
          alterReceived(context, Operation.SendObjectPropList, ObjectPropList, (list) =>
            list.map((each) =>
              each.code === DateModified && typeof each.value === 'string' ? { ...each, value: '' } : each,
            ),
          ),
          refuse(
            context,
            [Operation.SetObjectPropValue],
            Response.AccessDenied,
            ({ params }) => params[1] === DateModified,
          ),
          refuseElement(context, Response.AccessDenied, ({ code }) => code === DateModified),
        ),
      };
    },
  },
  {
    name: 'copy-clash-says-ok',
    summary:
      'CopyObject into a folder that holds a file of that name answers OK with handle 0xFFFF. No object is made; that file is overwritten without being shortened.',
    seenOn: ['stock Android', 'Xiaomi POCO phones'],
    overwritesFiles: true,
    start: (context) => ({
      intercept: onOperations(context, [Operation.CopyObject], async (transaction, next) => {
        const { device } = context;
        const [handle = 0, storageId = 0, parent = 0] = transaction.params;
        // The engine checks the storage and the folder, and refuses a name that is taken.
        const reply = await next();
        const source = device.object(handle);
        if (reply.code !== Response.AccessDenied || !source || source.format === Format.Association) return reply;
        const folder = parent === 0 || parent === ROOT ? `${hex(storageId, 8)}:` : `@${parent}`;
        const target = device.object(`${folder}/${source.name}`);
        if (!target || target.format === Format.Association) return reply;
        if (target.handle !== handle) await device.overwrite(target.handle, contentOf(device, source));
        return markedReply(context, transaction, Response.OK, [NO_COPY]);
      }),
    }),
  },
];
