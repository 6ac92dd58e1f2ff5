/** Single changes, by an initiator or on the host. Each changes the model first. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { ObjectProperty, Operation } from '../../../src/index.ts';
import { beginEdit, move, rename } from '../support.ts';
import { isUnder, type Model, nameOf, newItem, parentOf, put, storageOf, subtree, take } from './model.ts';
import type { Move } from './steps.ts';

/** The device must follow a move on the host only within a storage, and with no other change mixed in. */
function takeOnHost(model: Model, from: string, to: string, isObserved: boolean) {
  const taken = take(model, from, to);
  if (!isObserved || storageOf(from) !== storageOf(to)) for (const [, item] of taken) item.isUncertain = true;
  return taken;
}

const create =
  (isFolder: boolean): Move =>
  async ({ model, initiator, byHost, into, name, text, at, find }) => {
    const path = `${into}/${name}`;
    if (model.has(path)) return;
    model.set(path, newItem(isFolder ? null : text, byHost));
    if (byHost) return isFolder ? mkdirSync(at(path)) : writeFileSync(at(path), text);
    const info = { storageId: storageOf(into), parentObject: await find(into) };
    return isFolder ? initiator.createFolder(name, info) : initiator.upload(name, text, info);
  };

const relocate =
  (isRename: boolean): Move =>
  async ({ model, initiator, byHost, isObserved, object, into, name, mv, find }) => {
    if (!object) return;
    const to = isRename ? `${parentOf(object)}/${name}` : `${into}/${nameOf(object)}`;
    if (model.has(to) || isUnder(object, to)) return;
    put(model, byHost ? takeOnHost(model, object, to, isObserved) : take(model, object, to));
    if (byHost) return mv(object, to);
    const handle = await find(object);
    return isRename ? rename(initiator, handle, name) : move(initiator, handle, storageOf(to), await find(into));
  };

export const PLAIN_MOVES = {
  file: create(false),
  folder: create(true),
  rename: relocate(true),
  move: relocate(false),

  async delete({ model, initiator, byHost, object, at, find }) {
    if (!object) return;
    take(model, object);
    return byHost ? rmSync(at(object), { recursive: true }) : initiator.delete(await find(object));
  },

  async write({ model, initiator, byHost, file, text, at, find }) {
    if (!file) return;
    model.get(file)!.text = text;
    if (byHost) return writeFileSync(at(file), text);
    const handle = await find(file);
    await beginEdit(initiator, handle, text);
    return initiator.request(Operation.EndEditObject, [handle]);
  },

  async copy({ model, initiator, object, into, find }) {
    if (!object) return;
    const to = `${into}/${nameOf(object)}`;
    if (model.has(to) || isUnder(object, to)) return;
    for (const [path, item] of subtree(model, object, to)) model.set(path, { ...item, id: undefined });
    return initiator.request(Operation.CopyObject, [await find(object), storageOf(to), await find(into)]);
  },

  async swap({ model, isObserved, object, other, swap }) {
    if (!object || !other || isUnder(object, other) || isUnder(other, object)) return;
    put(model, [...takeOnHost(model, object, other, isObserved), ...takeOnHost(model, other, object, isObserved)]);
    swap(object, other);
  },

  async title({ model, initiator, object, text, find }) {
    if (!object) return;
    const title = `Title ${text.length}`;
    model.get(object)!.title = title;
    return initiator.setObjectProperty(await find(object), ObjectProperty.Name, title);
  },

  async references({ model, initiator, file, other, into, find }) {
    if (!file || !other) return;
    const targets = [...new Set([other, into])].filter((path) => model.has(path));
    model.get(file)!.references = targets.map((path) => model.get(path)!);
    const handles: number[] = [];
    for (const path of targets) handles.push(await find(path));
    return initiator.setReferences(await find(file), handles);
  },
} satisfies Record<string, Move>;
