/** UpdateObjectPropList changes an object's properties all together or not at all, and the next SendObject its content. */
import { NO_BYTES } from '../../protocol/bytes.ts';
import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { type ObjectPropDesc, type ObjectPropElement, ObjectPropList } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { toStream } from '../../protocol/messages.ts';
import { isDataProtected } from '../../responder/objects/access.ts';
import {
  inTurn,
  requireAllowed,
  requireSettable,
  storedValue,
  withDerived,
} from '../../responder/objects/object-changes.ts';
import { isIntrinsic } from '../../responder/objects/object-values.ts';
import { type Context, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { EMPTY_OBJECT, type UploadTarget } from '../../responder/pending-upload.ts';
import { FileObject, type StoreObject, type TypedValue } from '../../store/tree/store-object.ts';
import { Edit, guardAgainstChange } from '../../store/write/edit.ts';

export function describeOn({ format }: StoreObject, code: number, { device }: Context): ObjectPropDesc {
  const description = device.formats.propertiesOf(format).get(code);
  if (!description) throw new MtpError(Response.ObjectPropNotSupported);
  return description;
}

interface Update {
  readonly properties: Map<number, TypedValue>;
  name?: string;
  modified?: number | undefined;
  size?: number;
}

async function addTo(
  update: Update,
  object: StoreObject,
  { handle, code, type, value }: ObjectPropElement,
  context: Context,
): Promise<void> {
  const { stores } = context;
  if (handle !== 0 && handle !== object.handle) throw new MtpError(Response.InvalidObjectHandle);
  const description = describeOn(object, code, context);
  requireSettable(
    object,
    code === ObjectProperty.ObjectSize ? { ...description, writable: object instanceof FileObject } : description,
  );
  requireAllowed(description, { type, value }, context);
  if (code === ObjectProperty.ObjectSize) {
    if (isDataProtected(object)) throw new MtpError(Response.ObjectWriteProtected);
    update.size = Number(value);
    object.storage.space.reserve(update.size, object.size).release();
  } else if (code === ObjectProperty.ObjectFileName) {
    update.name = String(value);
    if (object.parent && update.name !== object.name)
      stores.requireFreeName(object.parent, update.name, Response.InvalidObjectPropValue, object);
  } else if (code === ObjectProperty.DateModified) {
    update.modified = parseDateTime(String(value));
  } else if (isIntrinsic(code)) {
    throw new MtpError(Response.AccessDenied);
  } else {
    for (const entry of await withDerived(code, storedValue(description, { type, value }, stores), stores))
      update.properties.set(...entry);
  }
}

/** The name comes first, since it alone can still fail, and the date last, so that nothing else stamps it. */
function apply(
  { properties, name, modified }: Update,
  object: StoreObject,
  { stores, connection }: Context,
  edit?: Edit,
): void {
  if (!stores.tree.has(object)) throw new MtpError(Response.InvalidObjectHandle);
  if (name !== undefined && object.parent)
    stores.relocate(object, object.parent, name, Response.InvalidObjectPropValue, connection);
  edit?.commit(connection);
  stores.tree.setProperties(object, properties, connection);
  if (modified !== undefined) stores.touch(object, modified, connection);
}

function replacement(file: FileObject, size: number, update: Update, context: Context): UploadTarget {
  const requireUnchanged = guardAgainstChange(context.stores, file);
  return {
    size,
    destination: { parent: file.parent ?? file.storage.root, name: file.name },
    async receive({ chunks }, _origin, signal) {
      context.stores.object(file.handle).storage.requireWritable();
      if (isDataProtected(file)) throw new MtpError(Response.ObjectWriteProtected);
      requireUnchanged();
      const edit = new Edit(context.stores, file, requireUnchanged);
      try {
        await edit.resize(0, signal);
        if ((await edit.write(0, size, chunks, signal, Response.StoreFull)) < size)
          throw new MtpError(Response.IncompleteTransfer);
        apply(update, file, context, edit);
      } finally {
        edit.abandon();
      }
    },
  };
}

export const updateObjectPropList = operation(Operation.UpdateObjectPropList, {
  params: { handle: param.handle },
  receives: ObjectPropList,
  async run({ handle }, context, elements) {
    const object = context.stores.object(handle);
    const update: Update = { properties: new Map() };
    const response = await inTurn(elements, (element) => addTo(update, object, element, context));
    const { size = object.size } = update;
    // A list that states a size waits for its content. Any other applies at once, as SendObject need not follow.
    if (update.size === undefined) apply(update, object, context);
    if (!(object instanceof FileObject)) return response;
    const next = replacement(
      object,
      size,
      update.size === undefined ? { properties: new Map(), modified: update.modified } : update,
      context,
    );
    if (update.size === 0) await next.receive(toStream(NO_BYTES), context.connection, context.signal);
    context.session.pendingUpload.expect(size === 0 ? EMPTY_OBJECT : next);
    return response;
  },
});
