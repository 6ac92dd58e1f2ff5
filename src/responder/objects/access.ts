/** What an initiator may do to an object (MTP 1.1 §5.2.2.3 and §5.3.1.3). The device's owner is not bound by it. */

import type { Warn } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import { Response } from '../../protocol/codes.ts';
import { Protection } from '../../protocol/constants.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Content } from '../../store/content/content.ts';
import type { Storage } from '../../store/storage.ts';
import type { Stores } from '../../store/stores.ts';
import { FileObject, FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import type { Context } from '../operations/context.ts';

export const isProtection = (status: number): boolean => Object.values<number>(Protection).includes(status);

export const isDataProtected = ({ protection }: StoreObject): boolean =>
  protection === Protection.ReadOnly || protection === Protection.ReadOnlyData;

export function deletionRefusal(object: StoreObject): number | undefined {
  if (!object.storage.allowsDeletion) return Response.StoreReadOnly;
  return isDataProtected(object) ? Response.ObjectWriteProtected : undefined;
}

export function requireMovable(object: StoreObject, folder: FolderObject, stores: Stores): void {
  if (!object.storage.allowsDeletion) throw new MtpError(Response.StoreReadOnly);
  const leavesStorage = folder.storage !== object.storage;
  const moved = leavesStorage && object instanceof FolderObject ? [object, ...stores.descendants(object)] : [object];
  if (moved.some(({ protection }) => protection === Protection.ReadOnly))
    throw new MtpError(Response.ObjectWriteProtected);
  if (moved.some((each) => stores.editing.has(each))) throw new MtpError(Response.DeviceBusy);
}

/** A refusal comes from MtpSim's safeguard, not from the simulated device, so a warning tells the user why. */
export function mayWipe(storage: Storage, warn: Warn): boolean {
  if (!storage.allowsWiping)
    warn(`refused to empty ${quote(storage.settings.root ?? '')}; set AllowFormat=1 to allow it`);
  return storage.allowsWiping;
}

/** The file with this handle, as the host has it now. A folder has no bytes (§D.2.9). */
export function currentFile(handle: number, { stores }: Pick<Context, 'stores'>): FileObject {
  stores.refreshExisting(stores.object(handle));
  const object = stores.object(handle);
  if (!(object instanceof FileObject)) throw new MtpError(Response.InvalidObjectHandle);
  return object;
}

/** A session that is editing a file reads its own changes. */
export function readableContent(handle: number, context: Context): Content {
  const file = currentFile(handle, context);
  if (file.protection === Protection.NonTransferable) throw new MtpError(Response.AccessDenied);
  return context.session.workingCopies.get(handle)?.content ?? file.content;
}
