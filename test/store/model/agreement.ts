/** Compares the model with what the device shows and what the host folders hold. */
import { expect } from 'vitest';
import { type Initiator, ObjectProperty } from '../../../src/index.ts';
import { freeSpace, handlesByPath, idOf } from '../support.ts';
import { CAPACITY, type Item, type Model, modelOfHost, nameOf, STORAGES, subtree, textsOf } from './model.ts';

/** Returns each object's path by its handle. */
async function expectSameFiles(model: Model, initiator: Initiator) {
  const paths = new Map<number, string>();
  const shown = new Map<string, string | null>();
  for (const [top, storageId] of Object.entries(STORAGES)) {
    for (const [listed, handle] of Object.entries(await handlesByPath(initiator, storageId))) {
      const path = `${top}/${listed.replace(/\/$/, '')}`;
      paths.set(handle, path);
      shown.set(path, listed.endsWith('/') ? null : String(await initiator.download(handle)));
    }
    const used = subtree(model, top).reduce((total, [, { text }]) => total + (text?.length ?? 0), 0);
    expect(await freeSpace(initiator, storageId), 'free space').toBe(CAPACITY - used);
  }
  expect(shown, 'the listing').toEqual(textsOf(model));
  return paths;
}

/** What was uncertain is then known, and must stay as the device has shown it. */
async function expectSameAnnotations(model: Model, initiator: Initiator, paths: Map<number, string>) {
  const pathOf = new Map([...model].map(([path, item]) => [item, path]));
  const certainPaths = (items: Item[]) => items.flatMap((item) => (item.isUncertain ? [] : (pathOf.get(item) ?? [])));
  for (const [handle, path] of paths) {
    const item = model.get(path)!;
    const id = await idOf(initiator, handle);
    const name = String(await initiator.objectProperty(handle, ObjectProperty.Name));
    const references = (await initiator.references(handle)).map((target) => model.get(paths.get(target)!)!);
    if (!item.isUncertain) {
      expect({ id, name, references: certainPaths(references) }, `the annotations of ${path}`).toEqual({
        id: item.id ?? id,
        name: item.title ?? nameOf(path),
        references: certainPaths(item.references),
      });
    }
    Object.assign(item, { id, references, title: name === nameOf(path) ? undefined : name });
  }
  for (const item of model.values()) item.isUncertain = false;
  expect(new Set([...model.values()].map(({ id }) => id)).size, 'distinct IDs').toBe(model.size);
}

export async function expectAgreement(model: Model, initiator: Initiator, root: string) {
  expect(textsOf(modelOfHost(root)), 'the host folders').toEqual(textsOf(model));
  await expectSameAnnotations(model, initiator, await expectSameFiles(model, initiator));
}
