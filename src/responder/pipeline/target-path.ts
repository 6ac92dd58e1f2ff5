import { decode } from '../../protocol/codec.ts';
import { ObjectProperty, Operation } from '../../protocol/codes.ts';
import { ROOT } from '../../protocol/constants.ts';
import { ObjectInfo, ObjectPropList } from '../../protocol/datasets.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import type { Transaction } from './transaction.ts';

const inside = (path: string, child?: string): string => [path, child].filter(Boolean).join('/');

/** A service object's path starts with the service's name, as in commands, since the object's own name says little. */
function pathOf({ storage, path }: StoreObject, child?: string): string {
  const { service } = storage.settings;
  return (service ? `${service.name}:` : '') + inside(path, child);
}

function nameInDataset({ code, data }: Transaction): string | undefined {
  if (!(data instanceof Uint8Array)) return undefined;
  try {
    if (code === Operation.SendObjectInfo) return decode(ObjectInfo, data).filename;
    return decode(ObjectPropList, data)
      .find((element) => element.code === ObjectProperty.ObjectFileName)
      ?.value?.toString();
  } catch {
    return undefined;
  }
}

/** The path that a request is about: that of its `handle` parameter, or else its `parent`. A root's is empty. */
export function targetPath(transaction: Transaction): string | undefined {
  const { code, params, connection, device } = transaction;
  if (code === Operation.SendObject) {
    const upload = connection.session?.pendingUpload;
    return upload?.destination ? pathOf(upload.destination.parent, upload.destination.name) : upload?.path;
  }

  const names = Object.keys(device.operations.signature(code)?.params ?? {});
  const named = (name: string): number => params[names.indexOf(name)] ?? 0;
  const { tree, all } = device.stores;
  if (names.includes('handle')) {
    const object = tree.get(named('handle'));
    return object ? pathOf(object) : device.describeObject?.(named('handle'))?.path;
  }
  if (!names.includes('parent')) return undefined;
  const isTop = named('parent') === 0 || named('parent') === ROOT;
  const folder = isTop ? all.find(({ id }) => id === named('storageId'))?.root : tree.get(named('parent'));
  const folderPath = isTop ? '' : device.describeObject?.(named('parent'))?.path;
  const inFolder = (name?: string): string | undefined =>
    folder ? pathOf(folder, name) : folderPath === undefined ? undefined : inside(folderPath, name);
  if (code !== Operation.SendObjectInfo && code !== Operation.SendObjectPropList) return inFolder();
  const name = nameInDataset(transaction);
  return name !== undefined || folder?.storage.settings.service ? inFolder(name) : undefined;
}
