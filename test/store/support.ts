import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import {
  connect,
  type DeviceOptions,
  Format,
  type Initiator,
  ObjectProperty,
  Operation,
  type StoreOptions,
} from '../../src/index.ts';
import { serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

export const FIRST = 0x1_0001;
export const SECOND = 0x2_0001;
export const PATIENTLY = { timeout: 60_000, interval: 10 };

export async function session(options: DeviceOptions) {
  const { device, warnings } = await start(options);
  return { device, warnings, initiator: await device.connect() };
}

/** A device over a new host folder with these files. */
export async function hosted(files: Parameters<typeof folder>[0] = {}, store: StoreOptions = {}) {
  const root = folder(files);
  return { root, ...onHost(root), ...(await session({ stores: [{ root, ...store }] })) };
}

export function onHost(root: string) {
  const at = (path: string) => join(root, path);
  const mv = (from: string, to: string) => renameSync(at(from), at(to));
  const swap = (one: string, other: string) => {
    mv(one, 'swapping');
    mv(other, one);
    mv('swapping', other);
  };
  return { at, mv, swap };
}

/** The built command, and an initiator connected to it. */
export async function served(...command: Parameters<typeof serve>) {
  const running = await serve(...command);
  const initiator = await connect(running.ready.ptpip);
  onTestFinished(() => initiator.close());
  const kill = () => {
    running.child.kill('SIGKILL');
    return running.ended;
  };
  return { initiator, kill };
}

/** Every object's handle by its path. A folder's path ends in `/`. */
export async function handlesByPath(initiator: Initiator, storageId = FIRST) {
  const found: Record<string, number> = {};
  const paths = new Map([[0, '']]);
  for (const handle of await initiator.handles({ storageId, parent: 0 })) {
    const { parentObject, filename, objectFormat } = await initiator.objectInfo(handle);
    const path = `${paths.get(parentObject)}${filename}${objectFormat === Format.Association ? '/' : ''}`;
    paths.set(handle, path);
    found[path] = handle;
  }
  return found;
}

/** Every object's text by its path, in the form that `folder` takes. */
export async function contents(initiator: Initiator, storageId = FIRST) {
  const found: Record<string, string> = {};
  for (const [path, handle] of Object.entries(await handlesByPath(initiator, storageId))) {
    found[path] = path.endsWith('/') ? '' : String(await initiator.download(handle));
  }
  return found;
}

export const refusal = (code: number) => ({ code });

export const rename = (initiator: Initiator, handle: number, name: string) =>
  initiator.setObjectProperty(handle, ObjectProperty.ObjectFileName, name);

export const move = (initiator: Initiator, handle: number, storageId: number, parent = 0) =>
  initiator.request(Operation.MoveObject, [handle, storageId, parent]);

export const idOf = (initiator: Initiator, handle: number) =>
  initiator.objectProperty(handle, ObjectProperty.PersistentUniqueObjectIdentifier);

export const freeSpace = async (initiator: Initiator, storageId = FIRST) =>
  Number((await initiator.storageInfo(storageId)).freeSpaceInBytes);

/** Opens an edit, and writes at the start of the file. */
export async function beginEdit(initiator: Initiator, handle: number, text: string) {
  await initiator.request(Operation.BeginEditObject, [handle]);
  await writeAt(initiator, handle, text, 0);
}

export const writeAt = (initiator: Initiator, handle: number, text: string, offset: number) =>
  initiator.request(Operation.SendPartialObject, [handle, offset, 0, text.length], { data: Buffer.from(text) });

/** Sends the first half of an upload, and the second when told. `outcome` is undefined if the link ends. */
export async function halfUpload(initiator: Initiator, filename: string, parentObject?: number) {
  const half = Buffer.alloc(100_000, 'x');
  await initiator.sendObjectInfo({
    filename,
    objectCompressedSize: 2 * half.length,
    ...(parentObject && { parentObject }),
  });
  let resume = () => {};
  const resumed = new Promise<void>((resolve) => (resume = resolve));
  async function* chunks() {
    yield half;
    await resumed;
    yield half;
  }
  const cancelling = new AbortController();
  const data = { size: 2 * half.length, chunks: chunks() };
  const outcome = initiator.transact(Operation.SendObject, [], { data, signal: cancelling.signal }).catch(() => {});
  onTestFinished(resume);
  return { resume, outcome, cancel: () => cancelling.abort() };
}
