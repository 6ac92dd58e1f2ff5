import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Event, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { filesIn } from '../support/folders.ts';
import { beginEdit, contents, FIRST, handlesByPath, hosted, move, refusal, rename } from './support.ts';

const FILES = { a: 'A', b: 'BB', 'd/x': 'X', 'd/s/z': 'Z', 'e/y': 'Y' };

async function visited(mode: 'write' | 'ephemeral' | 'read-only') {
  const store = await hosted(FILES, { mode });
  const { initiator, at } = store;
  /** The events so far. A file that the host adds last marks their end. */
  async function eventsSoFar() {
    writeFileSync(at('~end'), '');
    const end = await initiator.find('~end');
    const events = [];
    for (let event = await initiator.nextEvent(); event.params[0] !== end; event = await initiator.nextEvent()) {
      if (event.code !== Event.ObjectPropChanged) events.push([event.code, event.params[0]]);
    }
    return events;
  }
  return { ...store, eventsSoFar, before: await handlesByPath(initiator) };
}

describe.each(['write', 'ephemeral', 'read-only'] as const)('in %s mode', (mode) => {
  test('adding, modifying, renaming, moving and removing on the host each send their event unasked', async () => {
    const { initiator, at, mv } = await visited(mode);
    const next = async (code: number) => (await initiator.nextEvent(code)).params;
    writeFileSync(at('d/new'), '');
    const [handle = 0] = await next(Event.ObjectAdded);
    writeFileSync(at('d/new'), 'longer');
    expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.ObjectSize]);
    expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.DateModified]);
    mv('d/new', 'd/newer');
    expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.ObjectFileName]);
    mv('d/newer', 'e/newer');
    expect(await next(Event.ObjectPropChanged)).toEqual([handle, ObjectProperty.ParentObject]);
    rmSync(at('e/newer'));
    expect(await next(Event.ObjectRemoved)).toEqual([handle]);
  });

  test('two files, or two folders, that swap names keep their handles', async () => {
    const { initiator, swap, before, eventsSoFar } = await visited(mode);
    swap('a', 'b');
    swap('d', 'e');
    const changed = ['a', 'b', 'd/', 'e/'].map((path) => [Event.ObjectInfoChanged, before[path]]);
    expect(String(await initiator.download(before['d/x']!))).toBe('X');
    expect(String(await initiator.download(before.a!))).toBe('A');
    expect((await eventsSoFar()).sort()).toEqual(changed.sort());
    expect(await handlesByPath(initiator)).toMatchObject({ b: before.a, a: before.b, 'e/s/z': before['d/s/z'] });
  });
});

test('a file can be read by its handle straight after the host has moved it', async () => {
  const { initiator, mv, before } = await visited('write');
  mv('a', 'd/s/moved');
  mv('d', 'e/f');
  expect(String(await initiator.download(before.a!))).toBe('A');
  expect(await initiator.find('e/f/s/moved')).toBe(before.a);
});

test('a file that is moved out of a folder survives the removal of that folder', async () => {
  const { at, mv, before, eventsSoFar } = await visited('write');
  mv('e/y', 'y');
  rmSync(at('e'), { recursive: true });
  expect(await eventsSoFar()).toEqual([
    [Event.ObjectInfoChanged, before['e/y']],
    [Event.ObjectRemoved, before['e/']],
  ]);
});

test('a file that is saved by renaming another over it keeps its handle', async () => {
  const { initiator, at, mv, before, eventsSoFar } = await visited('write');
  writeFileSync(at('a.tmp'), 'saved');
  const temporary = await initiator.find('a.tmp');
  mv('a.tmp', 'a');
  expect(await eventsSoFar()).toEqual([
    [Event.ObjectAdded, temporary],
    [Event.ObjectInfoChanged, before.a],
    [Event.ObjectRemoved, temporary],
  ]);
});

test('a folder that is renamed, or made anew, is still watched', async () => {
  const { initiator, at, mv, eventsSoFar } = await visited('write');
  mkdirSync(at('fresh'));
  rmSync(at('e'), { recursive: true });
  mv('fresh', 'e');
  mv('d', 'f');
  await eventsSoFar();
  for (const path of ['e/new', 'f/s/new']) {
    writeFileSync(at(path), '');
    expect((await initiator.nextEvent(Event.ObjectAdded)).params).toEqual([await initiator.find(path)]);
  }
});

test('a folder that gives way to a file, which may get its inode, is removed without a warning', async () => {
  const { initiator, at, warnings, before } = await visited('write');
  rmSync(at('e'), { recursive: true });
  writeFileSync(at('e'), 'file');
  await expect(initiator.download(before['e/y']!)).rejects.toMatchObject(refusal(Response.InvalidObjectHandle));
  expect([(await contents(initiator)).e, warnings]).toEqual(['file', []]);
});

test('a folder that nobody has visited sends no events', async () => {
  const { initiator, at } = await hosted(FILES);
  await initiator.handles();
  writeFileSync(at('d/unseen'), '');
  rmSync(at('d/x'));
  writeFileSync(at('seen'), '');
  expect(await initiator.nextEvent()).toMatchObject({
    code: Event.ObjectAdded,
    params: [await initiator.find('seen')],
  });
});

test("the device's own writes do not come back as the host's", async () => {
  const { initiator, before, eventsSoFar } = await visited('write');
  const made = await initiator.createFolder('made');
  const handle = await initiator.upload('new', 'new', { parentObject: made });
  await rename(initiator, made, 'renamed');
  await move(initiator, handle, FIRST);
  await beginEdit(initiator, handle, 'edited');
  await initiator.request(Operation.EndEditObject, [handle]);
  await initiator.delete(before['d/']!);
  await contents(initiator);
  expect(await eventsSoFar()).toEqual([]);
});

test('an ephemeral store keeps its own changes when the host changes the same files', async () => {
  const { initiator, at, mv, before } = await visited('ephemeral');
  await initiator.delete(before['d/']!);
  await rename(initiator, before.a!, 'mine');
  await initiator.upload('taken', 'uploaded');
  writeFileSync(at('d/x'), 'again');
  writeFileSync(at('a'), 'rewritten');
  mv('b', 'taken');
  expect(await contents(initiator)).toEqual({ mine: 'rewritten', taken: 'uploaded', 'e/': '', 'e/y': 'Y' });
});

test('a folder that the host has just removed is an invalid handle, and not an empty folder', async () => {
  const { initiator, at, before } = await visited('write');
  rmSync(at('d'), { recursive: true });
  await expect(initiator.handles({ parent: before['d/']! })).rejects.toMatchObject(
    refusal(Response.InvalidObjectHandle),
  );
});

test('deleting a file spares its namesake in a folder that has just taken the place of its own', async () => {
  const { initiator, at, swap, before } = await visited('write');
  writeFileSync(at('e/x'), 'namesake');
  swap('d', 'e');
  await initiator.delete(before['d/x']!);
  const after = await contents(initiator);
  expect([after['d/x'], after['e/x']]).toEqual(['namesake', undefined]);
});

test('a listing that comes before the notice of a rotation does not give the new log the old handle', async () => {
  const { root, device, initiator, at, mv } = await hosted({ log: 'first' });
  const log = await initiator.find('log');
  mv('log', 'log.1');
  writeFileSync(at('log'), 'second');
  await device.ls('0x00010001:');
  await initiator.delete(log);
  expect(filesIn(root)).toEqual({ log: 'second' });
});
