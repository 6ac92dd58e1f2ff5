import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL, Protection, ROOT } from '../../protocol/constants.ts';
import { DataType } from '../../protocol/data-types.ts';
import { ObjectHandles } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import { FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { copyObject as copy, moveObject as move } from '../../store/write/copying.ts';
import { Deletion } from '../../store/write/deletion.ts';
import { deletionRefusal, isProtection, mayWipe, requireMovable } from '../objects/access.ts';
import { requireFormatCode } from '../objects/formats.ts';
import { type Context, operation } from './context.ts';
import { param } from './operation.ts';
import { MAX_REFERENCES, pastLimit } from './received-dataset.ts';

function deleteEverything(format: number, deletion: Deletion, { stores, device }: Context): void {
  requireFormatCode(format);
  for (const storage of stores.present) {
    const targets =
      format === 0
        ? stores.list(storage.root)
        : stores.descendants(storage.root).filter((object) => object.format === format);
    if (targets.length === 0) continue;
    if (storage.allowsDeletion && !mayWipe(storage, device.warn)) deletion.refuse(Response.AccessDenied);
    else for (const object of targets) if (stores.tree.has(object)) deletion.delete(object);
  }
}

/** MTP 1.1 §D.2.11. The format counts only together with the wildcard handle. */
export const deleteObject = operation(Operation.DeleteObject, {
  params: { handle: param.handle, format: param.format },
  run({ handle, format }, context) {
    const deletion = new Deletion(context.stores, context.connection, deletionRefusal);
    if (handle === ALL) deleteEverything(format, deletion, context);
    else deletion.deleteNamed(context.stores.object(handle));
    deletion.finish();
  },
});

/** §D.2.18 */
export const setObjectProtection = operation(Operation.SetObjectProtection, {
  params: { handle: param.handle, status: param.flags },
  run({ handle, status }, { stores, connection }) {
    const object = stores.object(handle);
    if (!isProtection(status)) throw new MtpError(Response.InvalidParameter);
    object.storage.requireWritable();
    if (status === object.protection) return;
    if (stores.editing.has(object)) throw new MtpError(Response.DeviceBusy);
    stores.tree.setProperties(
      object,
      new Map([[ObjectProperty.ProtectionStatus, { type: DataType.UINT16, value: status }]]),
      connection,
    );
  },
});

const destination = { handle: param.handle, storageId: param.storage, parent: param.handle };

/** The specification names the root 0 here, and initiators also send the 0xFFFFFFFF of other operations. */
function writableFolder(storageId: number, parent: number, stores: Stores): FolderObject {
  const storage = stores.require(storageId);
  storage.requireWritable();
  return parent === 0 || parent === ROOT ? storage.root : stores.folder(parent, storage);
}

/** §D.2.25 */
export const moveObject = operation(Operation.MoveObject, {
  params: destination,
  run({ handle, storageId, parent }, { stores, connection, signal }) {
    const object = stores.object(handle);
    const folder = writableFolder(storageId, parent, stores);
    requireMovable(object, folder, stores);
    return move(stores, object, folder, connection, signal);
  },
});

/** §D.2.26 */
export const copyObject = operation(Operation.CopyObject, {
  params: destination,
  run: async ({ handle, storageId, parent }, { stores, connection, signal }) => [
    await copy(stores, stores.object(handle), writableFolder(storageId, parent, stores), connection, signal),
  ],
});

/** §3.6.4: a folder whose AssociationDesc is 1 refers to its children, and to nothing else. */
const refersToChildren = (object: StoreObject): object is FolderObject =>
  object instanceof FolderObject && object.annotation?.properties.get(ObjectProperty.AssociationDesc)?.value === 1;

/** §D.2.33 */
export const getObjectReferences = operation(Operation.GetObjectReferences, {
  params: { handle: param.handle },
  sends: ObjectHandles,
  run({ handle }, { stores }) {
    const object = stores.object(handle);
    const targets = refersToChildren(object) ? stores.list(object) : stores.tree.references(object);
    return targets.filter(({ storage }) => stores.isPresent(storage)).map((target) => target.handle);
  },
});

/** §D.2.34 */
export const setObjectReferences = operation(Operation.SetObjectReferences, {
  params: { handle: param.handle },
  receives: ObjectHandles,
  run({ handle }, context, handles) {
    const { stores, connection } = context;
    const object = stores.object(handle);
    object.storage.requireWritable();
    if (refersToChildren(object) || object.protection === Protection.ReadOnly)
      throw new MtpError(Response.AccessDenied);
    if (handles.length > MAX_REFERENCES)
      throw pastLimit(context, Response.StoreFull, `an object may have up to ${MAX_REFERENCES} references`);
    const targets = handles.map((each) => {
      const target = stores.tree.get(each);
      if (!target || !stores.isPresent(target.storage)) throw new MtpError(Response.InvalidObjectReference);
      return target;
    });
    stores.tree.setReferences(object, targets, connection);
  },
});
