/** Which handles the device gives out, and honours. */
import {
  ALL,
  command,
  Format,
  type Interceptor,
  ObjectHandles,
  ObjectPropList,
  Operation,
  type PluginDevice,
  type Quirk,
  Response,
  ROOT,
} from 'mtpsim/plugin';
import { alterReplyDataset, alterSent, chain, refuse } from '../interceptors.ts';
import { inTurn, normalizeDataset } from '../normalizers.ts';

/** Added to a file's handle, it gives the handle of its duplicate. */
const DUPLICATE_OFFSET = 0x4000_0000;

const isFile = (device: PluginDevice, handle: number): boolean =>
  (device.object(handle)?.format ?? Format.Association) !== Format.Association;

function firstFileOfEachFolder(device: PluginDevice, handles: readonly number[]): Set<number> {
  const first = new Map<string, number>();
  for (const handle of handles) {
    const object = device.object(handle);
    const folder = `${object?.storageId}/${object?.parent}`;
    if (isFile(device, handle) && !first.has(folder)) first.set(folder, handle);
  }
  return new Set(first.values());
}

export const LISTING_QUIRKS: readonly Quirk[] = [
  {
    name: 'root-listing-refused',
    summary: 'GetObjectHandles for the root gets Invalid_ObjectHandle; listing the whole storage works.',
    seenOn: ['Samsung phones'],
    start: (context) => ({
      intercept: refuse(
        context,
        [Operation.GetObjectHandles],
        Response.InvalidObjectHandle,
        ({ params }) => params[2] === ROOT,
      ),
    }),
  },
  {
    name: 'parent-zero-lists-all',
    summary:
      'GetObjectHandles with parent 0 gives the whole storage, not its root. The specification asks for that, so every profile does it.',
    seenOn: ['Amazon Kindle', 'Android'],
    start: () => ({}),
  },
  {
    name: 'undescribable-handle',
    summary:
      'A listed handle gets General_Error from GetObjectInfo while its siblings work. Chosen: the last file of the first listing that holds a file and something else.',
    seenOn: ['Sphaira on the Nintendo Switch'],
    start(context) {
      const { device } = context;
      let chosen: number | undefined;
      return {
        intercept: chain(
          alterSent(context, Operation.GetObjectHandles, ObjectHandles, (handles) => {
            if (handles.length > 1 && (chosen === undefined || !device.object(chosen)))
              chosen = handles.findLast((handle) => isFile(device, handle));
            return handles;
          }),
          refuse(
            context,
            [Operation.GetObjectInfo],
            Response.GeneralError,
            ({ params: [handle = 0] }) => handle === chosen,
          ),
        ),
      };
    },
  },
  {
    name: 'duplicate-names',
    summary:
      "A folder lists the same file name more than once. Chosen: each folder's first file is listed again at the end, with 0x40000000 added to its handle. Both handles reach the same file, and GetNumObjects counts it once.",
    seenOn: ['Apple iPhone', 'HP Photosmart 850'],
    start(context) {
      const { device } = context;
      const listDuplicates = alterSent(
        context,
        Operation.GetObjectPropList,
        ObjectPropList,
        (list, { params: [top = 0] }) => {
          if (top !== ALL && isFile(device, top)) return list;
          const firsts = firstFileOfEachFolder(device, [...new Set(list.map(({ handle }) => handle))]);
          const duplicates = list.filter(({ handle }) => firsts.has(handle));
          return [...list, ...duplicates.map((each) => ({ ...each, handle: each.handle + DUPLICATE_OFFSET }))];
        },
      );
      const redirectToOriginal: Interceptor = async (transaction, next) => {
        const { code, params } = transaction;
        const [duplicate = 0] = params;
        const [firstName] = Object.keys(device.operationSignature(code)?.params ?? {});
        if (firstName !== 'handle' || !isFile(device, duplicate - DUPLICATE_OFFSET)) return next();
        context.mark(transaction);
        transaction.params = params.with(0, duplicate - DUPLICATE_OFFSET);
        const reply = await next();
        if (code !== Operation.GetObjectPropList) return reply;
        return alterReplyDataset(context, transaction, reply, ObjectPropList, (list) =>
          list.map((each) => ({ ...each, handle: duplicate })),
        );
      };
      const original = (handle: number): number =>
        isFile(device, handle - DUPLICATE_OFFSET) ? handle - DUPLICATE_OFFSET : handle;
      return {
        normalize: inTurn(
          normalizeDataset(context, [Operation.SetObjectReferences], ObjectHandles, (handles) => handles.map(original)),
          normalizeDataset(context, [Operation.SetObjectPropList], ObjectPropList, (list) =>
            list.map((each) => ({ ...each, handle: original(each.handle) })),
          ),
        ),
        intercept: chain(
          redirectToOriginal,
          listDuplicates,
          alterSent(context, Operation.GetObjectHandles, ObjectHandles, (handles) => [
            ...handles,
            ...[...firstFileOfEachFolder(device, handles)].map((handle) => handle + DUPLICATE_OFFSET),
          ]),
        ),
      };
    },
  },
  {
    name: 'handles-rekeyed',
    summary:
      "After a media rescan every object has a new handle, and the session's old ones get Invalid_ObjectHandle or Invalid_ParentObject. Chosen: a rescan happens when the quirk is switched on and at each rescan command, with no event.",
    seenOn: ['Android'],
    start({ device, onSwitchOff }) {
      const rescan = (): void => device.renumberObjects();
      rescan();
      onSwitchOff(
        device.addCommand(command({ name: 'rescan', summary: 'Give every object a new handle', run: rescan })),
      );
      return {};
    },
  },
];
