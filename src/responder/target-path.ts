import { decode } from '../protocol/codec.ts';
import { ObjectProperty, Operation } from '../protocol/codes.ts';
import { ROOT } from '../protocol/constants.ts';
import { ObjectInfo, ObjectPropList } from '../protocol/datasets.ts';
import type { Transaction } from './transaction.ts';

const inside = (folder: string, name: string): string => (folder ? `${folder}/${name}` : name);

function announcedName({ code, data }: Transaction): string | undefined {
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
  const { code, params, connection } = transaction;
  const { responder, session } = connection;
  if (code === Operation.SendObject) {
    const plan = typeof session?.announced === 'object' ? session.announced.plan : undefined;
    return plan ? inside(plan.parent.path, plan.name) : connection.lastAnnouncedPath;
  }

  const names = Object.keys(responder.operations.signature(code)?.params ?? {});
  if (names.includes('handle')) return responder.stores.tree.get(params[names.indexOf('handle')] ?? 0)?.path;
  if (!names.includes('parent')) return undefined;
  const parent = params[names.indexOf('parent')] ?? 0;
  const folder = parent === 0 || parent === ROOT ? '' : responder.stores.tree.get(parent)?.path;
  if (code !== Operation.SendObjectInfo && code !== Operation.SendObjectPropList) return folder;
  const name = announcedName(transaction);
  connection.lastAnnouncedPath = folder !== undefined && name !== undefined ? inside(folder, name) : undefined;
  return connection.lastAnnouncedPath;
}
