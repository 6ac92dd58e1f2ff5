import { Operation, Response } from '../../protocol/codes.ts';
import { AccessCapability } from '../../protocol/constants.ts';
import { StorageIds, StorageInfo } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Storage } from '../../store/storage.ts';
import { Deletion } from '../../store/write/deletion.ts';
import { mayWipe } from '../objects/access.ts';
import { operation } from './context.ts';
import { param } from './operation.ts';

/** MTP 1.1 §D.2.4 */
export const getStorageIds = operation(Operation.GetStorageIDs, {
  sends: StorageIds,
  run: (_, { stores }) => stores.ids,
});

/**
 * §5.2.1: an empty slot has no capacity and is read-only. libmtp gives up on all storages if a listed one has no
 * StorageInfo.
 */
const emptySlotInfo = (storage: Storage): StorageInfo => ({
  ...storage.info(),
  accessCapability: AccessCapability.ReadOnly,
  maxCapacity: 0n,
  freeSpaceInBytes: 0n,
  freeSpaceInObjects: 0,
  volumeIdentifier: '',
});

/** §D.2.5 */
export const getStorageInfo = operation(Operation.GetStorageInfo, {
  params: { storageId: param.storage },
  sends: StorageInfo,
  run({ storageId }, { stores }) {
    const ejected = stores.ejectedFrom(storageId);
    return ejected ? emptySlotInfo(ejected) : stores.require(storageId).info();
  },
});

/** §D.2.15. Formatting deletes protected objects too. */
export const formatStore = operation(Operation.FormatStore, {
  params: { storageId: param.storage, filesystem: param.number },
  run({ storageId, filesystem }, { stores, connection, device }) {
    const storage = stores.require(storageId);
    storage.requireWritable();
    if (filesystem !== 0 && filesystem !== storage.settings.filesystem) throw new MtpError(Response.InvalidParameter);
    if (!mayWipe(storage, device.warn)) throw new MtpError(Response.StoreReadOnly);
    if ([...stores.editing].some((file) => file.storage === storage)) throw new MtpError(Response.DeviceBusy);
    const deletion = new Deletion(stores, connection);
    deletion.empty(storage.root);
    stores.tree.emit({ kind: 'storeChanged', storage }, connection);
    deletion.finish();
  },
});
