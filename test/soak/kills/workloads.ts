/** What initiators and the host keep doing until the device is killed. Each workload has files of its own. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { DeviceProperty, type Initiator, ObjectProperty, Operation, Response } from '../../../src/index.ts';
import { beginEdit, FIRST, idOf, move, onHost, rename, SECOND, writeAt } from '../../store/support.ts';
import { Tracked } from './tracked.ts';

const THIRD = 0x3_0001;

export interface Workload {
  readonly tracked: readonly Pick<Tracked<unknown>, 'name' | 'interrupted'>[];
  /** Returns the step to repeat. */
  prepare(initiator: Initiator): Promise<() => Promise<unknown>>;
  /** Checks the next run. `files` is the first storage's content. */
  verify(initiator: Initiator, files: Record<string, string>): Promise<unknown>;
}

export const counts = { changes: 0, movesLeftBoth: 0 };

/** Each version differs from every other all the way through, so that a mixture shows. */
const version = (number = ++counts.changes) => `${number}`.padStart(10, '.').repeat(30_000);
const title = () => `title-${++counts.changes}`;

export const FILES = {
  ...Object.fromEntries(
    ['edited', 'contested', 'kept', 'log', 'name-0', 'moved'].map((name) => [`1/${name}`, version(0)]),
  ),
  '1/song.mp3': '',
  '1/list': '',
  '2/': '',
  '3/d/song.mp3': '',
};

/** A lost link passes through, since it ends the workload. */
async function expectRefusal(request: Promise<unknown>, ...codes: number[]) {
  const code = await request.then(
    () => Response.OK,
    (error) => (typeof error.code === 'number' ? error.code : Promise.reject(error)),
  );
  expect(codes).toContain(code);
}

/** `find` fails if an object goes while it reads the folder, and other workloads keep removing some. */
async function findAmidChanges(initiator: Initiator, name: string) {
  for (const handle of await initiator.handles({ storageId: FIRST })) {
    const info = await initiator.objectInfo(handle).catch((error) => {
      if (error.code !== Response.InvalidObjectHandle) throw error;
    });
    if (info?.filename === name) return handle;
  }
  throw new Error(`${name} is not listed`);
}

export function uploads(): Workload {
  const upload = new Tracked<string | undefined>('upload', undefined);
  return {
    tracked: [upload],
    async prepare(initiator) {
      let handle = upload.value ? await initiator.find('uploaded', FIRST) : 0;
      return async () => {
        if (handle) await upload.change(undefined, () => initiator.delete(handle));
        const text = version();
        await upload.change(text, async () => {
          handle = await initiator.upload('uploaded', text, { storageId: FIRST });
        });
      };
    },
    verify: async (_, files) => upload.settle(files.uploaded),
  };
}

export function edits(): Workload {
  const edit = new Tracked('edit', version(0));
  return {
    tracked: [edit],
    async prepare(initiator) {
      const handle = await initiator.find('edited', FIRST);
      return async () => {
        const text = version();
        await edit.change(text, async () => {
          await beginEdit(initiator, handle, text);
          await initiator.request(Operation.EndEditObject, [handle]);
        });
      };
    },
    verify: async (_, files) => edit.settle(files.edited!),
  };
}

export function failedWrites(): Workload {
  return {
    tracked: [],
    async prepare(initiator) {
      const handle = await initiator.find('kept', FIRST);
      return async () => {
        await initiator.request(Operation.BeginEditObject, [handle]);
        await initiator.request(Operation.TruncateObject, [handle, 0, 0]);
        await expectRefusal(writeAt(initiator, handle, 'after a gap', 5), Response.InvalidParameter);
        await initiator.closeSession();
        await initiator.openSession();
      };
    },
    verify: async (_, files) => expect(files.kept === version(0), 'the file of a failed write is whole').toBe(true),
  };
}

/** The host saves one file in the middle of an edit, and rotates another that is then deleted by its old handle. */
export function hostChanges(root: string): Workload {
  const { at, mv } = onHost(root);
  const written = { contested: version(0), log: version(0) };
  const write = (name: keyof typeof written) => {
    // The length changes too, so that the save shows within one tick of the file system's clock.
    written[name] = version().slice(counts.changes % 1000);
    writeFileSync(at(`1/${name}`), written[name]);
  };
  const expectHostsWork = () => {
    for (const [name, text] of Object.entries(written))
      expect(readFileSync(at(`1/${name}`), 'utf8') === text, `${name} is as the host wrote it`).toBe(true);
  };
  return {
    tracked: [],
    async prepare(initiator) {
      rmSync(at('1/log.1'), { force: true });
      const contested = await initiator.find('contested', FIRST);
      return async () => {
        await initiator.request(Operation.BeginEditObject, [contested]);
        write('contested');
        await writeAt(initiator, contested, 'mine', 0);
        await expectRefusal(initiator.request(Operation.EndEditObject, [contested]), Response.AccessDenied);
        const log = await findAmidChanges(initiator, 'log');
        // The device runs meanwhile, so it may see either step alone.
        mv('1/log', '1/log.1');
        write('log');
        await expectRefusal(initiator.delete(log), Response.OK, Response.InvalidObjectHandle);
        rmSync(at('1/log.1'), { force: true });
        expectHostsWork();
      };
    },
    verify: async () => expectHostsWork(),
  };
}

/** Renames a file, and changes a title, a playlist and a device property. */
export function annotations(): Workload {
  const name = new Tracked('name', 'name-0');
  const songTitle = new Tracked('title', 'song.mp3');
  const listLength = new Tracked('references', 0);
  let friendlyName: Tracked<string> | undefined;
  let id: unknown;
  const findAll = async (initiator: Initiator) => ({
    renamed: await initiator.find(name.value, FIRST),
    song: await initiator.find('song.mp3', FIRST),
    list: await initiator.find('list', FIRST),
  });
  return {
    tracked: [name, songTitle, listLength],
    async prepare(initiator) {
      const { renamed, song, list } = await findAll(initiator);
      return async () => {
        const text = `name-${++counts.changes}`;
        const length = (listLength.value % 2) + 1;
        await listLength.change(length, () => initiator.setReferences(list, [renamed, song].slice(0, length)));
        await name.change(text, () => rename(initiator, renamed, text));
        await songTitle.change(text, () => initiator.setObjectProperty(song, ObjectProperty.Name, text));
        await friendlyName?.change(text, () => initiator.setDeviceProperty(DeviceProperty.DeviceFriendlyName, text));
      };
    },
    async verify(initiator, files) {
      name.settle(
        Object.keys(files)
          .filter((each) => each.startsWith('name-'))
          .join(),
      );
      expect(files[name.value] === version(0), 'the renamed file is whole').toBe(true);
      const { renamed, song, list } = await findAll(initiator);
      songTitle.settle(String(await initiator.objectProperty(song, ObjectProperty.Name)));
      const references = await initiator.references(list);
      listLength.settle(references.length);
      expect(references).toEqual([renamed, song].slice(0, references.length));
      const shownName = String(await initiator.deviceProperty(DeviceProperty.DeviceFriendlyName));
      friendlyName ??= new Tracked('friendly name', shownName);
      friendlyName.settle(shownName);
      id ??= await idOf(initiator, renamed);
      expect(await idOf(initiator, renamed)).toBe(id);
    },
  };
}

export function movesBetweenStorages(root: string): Workload {
  return {
    tracked: [],
    async prepare(initiator) {
      let storageId = existsSync(`${root}/1/moved`) ? FIRST : SECOND;
      const handle = await initiator.find('moved', storageId);
      return () => {
        storageId = storageId === FIRST ? SECOND : FIRST;
        return move(initiator, handle, storageId);
      };
    },
    async verify(initiator) {
      // A move between storages is a copy and then a deletion, so a kill may leave both.
      const paths = ['1', '2'].map((top) => `${root}/${top}/moved`).filter(existsSync);
      expect([[true], [true, true]]).toContainEqual(paths.map((path) => readFileSync(path, 'utf8') === version(0)));
      if (paths.length === 2) await initiator.delete(await initiator.find('moved', SECOND));
      counts.movesLeftBoth += paths.length - 1;
    },
  };
}

/** Keeps setting one property of one file. `between` runs after each change. */
function retitling(
  name: string,
  [storageId, path, code]: readonly [number, string, number],
  between?: (initiator: Initiator) => Promise<unknown>,
): Workload {
  const value = new Tracked(name, '');
  return {
    tracked: [value],
    async prepare(initiator) {
      const handle = await initiator.find(path, storageId);
      return async () => {
        const text = title();
        await value.change(text, () => initiator.setObjectProperty(handle, code, text));
        await between?.(initiator);
      };
    },
    verify: async (initiator) =>
      value.settle(String(await initiator.objectProperty(await initiator.find(path, storageId), code))),
  };
}

export function missingRoot(root: string): Workload {
  const { mv } = onHost(root);
  return retitling('artist in a missing root', [THIRD, 'd/song.mp3', ObjectProperty.Artist], async (initiator) => {
    mv('3', 'away');
    try {
      await initiator.handles();
    } finally {
      mv('away', '3');
    }
  });
}

/** For a second process. Its song is the one that `annotations` gives titles, so the two share a saved entry. */
export const sharedEntry = () => retitling("the other run's artist", [FIRST, 'song.mp3', ObjectProperty.Artist]);
