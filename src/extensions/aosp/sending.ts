/** Uploads. A file is made only by SendObject, so that is where the file system's rules strike. */
import { Event, Format, Operation, Response } from '../../protocol/codes.ts';
import { ROOT, SIZE_OVERFLOW } from '../../protocol/constants.ts';
import { ObjectInfo } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { ByteStream, Message } from '../../protocol/messages.ts';
import type { PluginConnection, SessionState } from '../../responder/hooks/plugin-types.ts';
import { type Context, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { FileObject, type StoreObject } from '../../store/tree/store-object.ts';
import { Edit } from '../../store/write/edit.ts';
import { type ObjectPlan, Upload } from '../../store/write/upload.ts';
import { failingWith, requireDestination } from './lookup.ts';
import { isStorableName, mayDamage, occupantOf } from './shared-storage.ts';

/** How the session's latest upload is ended after a SendObject that failed. */
const LATEST_UPLOAD: SessionState<{ fail?: () => void }> = { create: () => ({}) };

/** The file keeps its own name, and loses its content. */
async function overwrite(
  file: FileObject,
  plan: ObjectPlan,
  { chunks }: ByteStream,
  context: Context,
  signal: AbortSignal,
): Promise<StoreObject> {
  const { stores, connection } = context;
  await new Edit(stores, file).perform(connection, async (edit) => {
    await edit.resize(0, signal);
    if ((await edit.write(0, plan.size ?? 0, chunks, signal)) !== plan.size) throw new MtpError(Response.GeneralError);
  });
  if (plan.modified !== undefined) stores.touch(file, plan.modified, connection);
  return file;
}

/** Returns the new object's handle. `twin` has the same name in other letter case. */
function expectFile(upload: Upload, twin: StoreObject | undefined, context: Context): number {
  const { session, connection } = context;
  const { plan } = upload;
  const { storage } = plan.parent;
  const victim = twin instanceof FileObject && mayDamage(storage) && plan.size !== undefined ? twin : undefined;
  const isCreatable = isStorableName(plan.name) && !twin;
  let wasAttempted = false;

  async function receive(data: ByteStream, signal: AbortSignal): Promise<void> {
    wasAttempted = true;
    if (!isCreatable && !victim) throw new MtpError(Response.GeneralError);
    if (victim) upload.abandon();
    const file = await (victim
      ? overwrite(victim, plan, data, context, signal)
      : upload.receive(data.chunks, connection, signal));
    // MtpStorageManager.handleChangedObject does not tell the initiator's own writes from an app's.
    if (file.size > 0) connection.notify(Event.ObjectInfoChanged, [file.handle]);
  }

  /**
   * MtpServer::handleRequest forgets an upload that gets no SendObject, but leaves its entry listed, with no bytes. For an
   * empty file that entry would pass for the file that was never made, so it is left out.
   */
  function abandon(): void {
    upload.abandon();
    if (wasAttempted || connection.closed.aborted || plan.size === 0 || !isCreatable || !mayDamage(storage)) return;
    try {
      upload.asEmptyFile(connection);
    } catch (error) {
      // Its folder has gone, or its name has been taken.
      if (!(error instanceof MtpError)) throw error;
    }
  }

  session.pendingUpload.expect({
    size: plan.size,
    destination: plan,
    ...(isCreatable && { upload }),
    // An upload that `reset` abandons in mid-transfer goes on reserving space.
    receive: (data, _origin, signal) =>
      failingWith(Response.GeneralError, () => receive(data, signal)).finally(() => upload.abandon()),
    abandon,
  });
  session.state(LATEST_UPLOAD).fail = () => {
    wasAttempted = true;
    session.pendingUpload.clear();
  };
  return victim?.handle ?? upload.handle;
}

/** A folder is made at once. A SendObject may follow, and its data is ignored. */
async function createFolder(upload: Upload, twin: StoreObject | undefined, context: Context): Promise<number> {
  if (twin || !isStorableName(upload.plan.name)) throw new MtpError(Response.GeneralError);
  await failingWith(Response.GeneralError, () => upload.asFolder(context.connection));
  context.session.pendingUpload.expect({ size: 0, receive: async () => {} });
  return upload.handle;
}

/** MtpServer::doSendObjectInfo uses only the name, the size and the date, and whether the format is Association. */
export const sendObjectInfo = operation(Operation.SendObjectInfo, {
  params: { storageId: param.storage, parent: param.handle },
  receives: ObjectInfo,
  malformed: Response.InvalidParameter,
  async run({ storageId, parent: parentHandle }, context, info) {
    const { stores } = context;
    const parent = requireDestination(storageId, parentHandle, ROOT, stores);
    const name = parent.storage.isRemovable ? info.filename.replace(/^[ \t-\r]+|[ \t-\r]+$/g, '') : info.filename;
    if (['', '.', '..'].includes(name) || name.includes('/')) throw new MtpError(Response.InvalidParameter);
    const stated = info.objectCompressedSize;
    parent.storage.space.reserve(stated).release();
    const occupant = await failingWith(Response.GeneralError, () => occupantOf(parent, name, stores));
    if (occupant?.name === name) throw new MtpError(Response.GeneralError);

    const isFolder = info.objectFormat === Format.Association;
    const plan = isFolder
      ? { parent, name, size: 0 }
      : {
          parent,
          name,
          size: stated === SIZE_OVERFLOW ? undefined : stated,
          modified: parseDateTime(info.dateModified),
        };
    const upload = new Upload(stores, plan, isFolder ? 0 : stated);
    const handle = isFolder ? await createFolder(upload, occupant, context) : expectFile(upload, occupant, context);
    return [storageId, parent.handle, handle];
  },
});

/** MtpServer::doSendObject allows no second try, whether the failure was the file system's, a cancel or an injected fault. */
export function endFailedUpload({ code }: Message, response: number, { session }: PluginConnection): void {
  if (code === Operation.SendObject && response !== Response.OK) session?.state(LATEST_UPLOAD).fail?.();
}
