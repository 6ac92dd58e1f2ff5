/** A host that ignores letter case and Unicode form in a path, as macOS does, and can store names decomposed, as HFS+ does. */
import { beforeEach, expect, test, vi } from 'vitest';
import { ObjectProperty, Response } from '../../src/index.ts';
import { filesIn } from '../support/folders.ts';
import { contents, handlesByPath, hosted, refusal, rename } from './support.ts';

const host = vi.hoisted(() => ({ decomposes: false }));
beforeEach(() => void Object.assign(host, { decomposes: false }));

vi.mock('node:fs', async (importOriginal) => {
  const fs = await importOriginal<typeof import('node:fs')>();
  const { basename, dirname, join } = await import('node:path');
  const fold = (name: string) => name.normalize('NFD').toLowerCase();
  const asNew = (path: string) =>
    join(onDisk(dirname(path)), host.decomposes ? basename(path).normalize('NFD') : basename(path));
  function onDisk(path: string): string {
    if (!path.includes('mtpsim-test-')) return path;
    const folder = onDisk(dirname(path));
    const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
    const found = names.find((name) => fold(name) === fold(basename(path)));
    return found ? join(folder, found) : asNew(path);
  }
  const folding =
    (call: (...args: never[]) => unknown) =>
    (path: string, ...rest: never[]) =>
      call(onDisk(path) as never, ...rest);
  const calls = ['lstatSync', 'statSync', 'accessSync', 'openSync', 'readdirSync', 'mkdirSync', 'unlinkSync'] as const;
  return {
    ...fs,
    ...Object.fromEntries(
      [...calls, 'rmdirSync' as const, 'lutimesSync' as const, 'watch' as const].map((name) => [
        name,
        folding(fs[name]),
      ]),
    ),
    realpathSync: Object.assign(folding(fs.realpathSync), { native: folding(fs.realpathSync.native) }),
    linkSync: (from: string, to: string) => fs.linkSync(onDisk(from), onDisk(to)),
    renameSync: (from: string, to: string) =>
      fs.renameSync(onDisk(from), onDisk(from) === onDisk(to) ? asNew(to) : onDisk(to)),
  };
});

const [COMPOSED, DECOMPOSED] = ['caf\u00e9', 'cafe\u0301'];
const RESPELLINGS = [
  ['photo.jpg', 'Photo.jpg'],
  [COMPOSED, DECOMPOSED],
];

test.each(RESPELLINGS)("the host's rename of %s to %s leaves one file, with its handle", async (from, to) => {
  const { initiator, mv, root } = await hosted({ [from]: 'bytes' });
  const handle = await initiator.find(from);
  mv(from, to);
  expect(await handlesByPath(initiator)).toEqual({ [to]: handle });
  expect(filesIn(root)).toEqual({ [to]: 'bytes' });
});

test.each(RESPELLINGS)('a folder that the host renames from %s to %s can be read at once', async (from, to) => {
  const { initiator, mv } = await hosted({ [`${from}/a`]: 'bytes', [`${from}/s/b`]: 'more' });
  const [a, s] = [await initiator.find(`${from}/a`), await initiator.find(`${from}/s`)];
  mv(from, to);
  expect(await initiator.handles({ parent: s })).toHaveLength(1);
  expect(String(await initiator.download(a))).toBe('bytes');
  expect(Object.keys(await contents(initiator))).toEqual([`${to}/`, `${to}/a`, `${to}/s/`, `${to}/s/b`]);
});

test.each(RESPELLINGS)('an initiator can rename %s to %s, but cannot have both', async (from, to) => {
  const { initiator, device, root } = await hosted({ [from]: 'bytes', other: 'other' });
  await expect(initiator.upload(to, 'x')).rejects.toMatchObject(refusal(Response.InvalidDataset));
  await expect(rename(initiator, await initiator.find('other'), to)).rejects.toMatchObject(
    refusal(Response.InvalidObjectPropValue),
  );
  await expect(device.rm(to)).rejects.toThrow('does not exist');
  await rename(initiator, await initiator.find(from), to);
  for (const shown of [await contents(initiator), filesIn(root)])
    expect(shown).toEqual({ [to]: 'bytes', other: 'other' });
});

test('on a host that decomposes names, what is uploaded keeps its handle and properties', async () => {
  host.decomposes = true;
  const { initiator } = await hosted();
  const parentObject = await initiator.createFolder(COMPOSED);
  const handle = await initiator.upload(COMPOSED, 'bytes', { parentObject });
  await initiator.setObjectProperty(handle, ObjectProperty.Name, 'Title');
  expect(await handlesByPath(initiator)).toEqual({
    [`${DECOMPOSED}/`]: parentObject,
    [`${DECOMPOSED}/${DECOMPOSED}`]: handle,
  });
  expect(await initiator.objectProperty(handle, ObjectProperty.Name)).toBe('Title');
});
