/** Renaming, moving, copying and deleting. */
import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { valueCodec } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import { deletionRefusal, requireMovable } from '../../responder/objects/access.ts';
import { type Context, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { FileObject, type FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { copyObject as copy, moveObject as move } from '../../store/write/copying.ts';
import { Deletion } from '../../store/write/deletion.ts';
import { Edit } from '../../store/write/edit.ts';
import { MINUS_ONE } from './device.ts';
import { failingWith, requireDestination, requireObject } from './lookup.ts';
import { requireProperty } from './properties.ts';
import { isStorableName, mayDamage, occupantOf } from './shared-storage.ts';

const { GeneralError } = Response;

function remove(object: StoreObject, { stores, connection }: Context): void {
  const deletion = new Deletion(stores, connection, deletionRefusal);
  deletion.deleteNamed(object);
  deletion.finish();
}

/** A name that is taken is refused, even by the object itself. But rename() replaces a file in other letter case. */
function clearTheWay(object: StoreObject, folder: FolderObject, name: string, context: Context): void {
  const occupant = occupantOf(folder, name, context.stores);
  if (occupant?.name === name || !isStorableName(name)) throw new MtpError(GeneralError);
  if (!occupant || occupant === object) return;
  const areFiles = object instanceof FileObject && occupant instanceof FileObject;
  if (!areFiles || !mayDamage(folder.storage)) throw new MtpError(GeneralError);
  remove(occupant, context);
}

/** MtpDatabase.setObjectProperty can only rename. */
export const setObjectPropValue = operation(Operation.SetObjectPropValue, {
  params: { handle: param.handle, property: param.objectProperty },
  receives: ({ property }: { property: number }, context: Context) =>
    valueCodec(requireProperty(property, context, Response.ObjectPropNotSupported).type),
  malformed: Response.InvalidObjectPropFormat,
  run({ handle, property }, context, value) {
    if (property !== ObjectProperty.ObjectFileName) throw new MtpError(Response.ObjectPropNotSupported);
    const { stores, connection } = context;
    const object = requireObject(handle, stores);
    const folder = object.parent ?? object.storage.root;
    object.storage.requireWritable();
    return failingWith(GeneralError, () => {
      clearTheWay(object, folder, String(value), context);
      stores.relocate(object, folder, String(value), GeneralError, connection);
    });
  },
});

/** MtpServer::doDeleteObject has no wildcard and no format. */
export const deleteObject = operation(Operation.DeleteObject, {
  params: { handle: param.handle, format: param.format },
  run({ handle }, context) {
    const object = requireObject(handle, context.stores);
    return failingWith(Response.PartialDeletion, () => remove(object, context));
  },
});

const destination = { handle: param.handle, storageId: param.storage, parent: param.handle };

/** The storage is checked before the object, and the parent after it. Here the root is 0. */
function findEnds({ handle, storageId, parent }: Record<keyof typeof destination, number>, { stores }: Context) {
  requireDestination(storageId, 0, 0, stores);
  return { object: requireObject(handle, stores), folder: requireDestination(storageId, parent, 0, stores) };
}

/** MtpServer::doMoveObject */
export const moveObject = operation(Operation.MoveObject, {
  params: destination,
  run(params, context) {
    const { object, folder } = findEnds(params, context);
    return failingWith(GeneralError, () => {
      requireMovable(object, folder, context.stores);
      clearTheWay(object, folder, object.name, context);
      return move(context.stores, object, folder, context.connection, context.signal);
    });
  },
});

/** copyFile opens its target without truncating it, so the tail of a longer file stays. */
async function copyOver(
  source: FileObject,
  target: FileObject,
  { stores, connection, signal }: Context,
): Promise<void> {
  if (source === target) return;
  await new Edit(stores, target).perform(connection, (edit) =>
    edit.write(0, source.size, source.content.read(0, source.size), signal),
  );
}

/** MtpServer::doCopyObject misses that the name is taken, since the database's -1 reaches it in 16 bits. */
export const copyObject = operation(Operation.CopyObject, {
  params: destination,
  async run(params, context) {
    const { stores, connection, signal } = context;
    const { object, folder } = findEnds(params, context);
    if (object.size > folder.storage.space.measure().free) throw new MtpError(Response.StoreFull);
    const occupant = await failingWith(GeneralError, () => occupantOf(folder, object.name, stores));
    if (!occupant) return [await failingWith(GeneralError, () => copy(stores, object, folder, connection, signal))];
    if (!(object instanceof FileObject && occupant instanceof FileObject)) throw new MtpError(GeneralError);
    if (!mayDamage(folder.storage)) throw new MtpError(Response.AccessDenied);
    await failingWith(GeneralError, () => copyOver(object, occupant, context));
    return [occupant.name === object.name ? MINUS_ONE : occupant.handle];
  },
});
