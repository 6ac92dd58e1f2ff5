import { InputError } from '../../common/errors.ts';
import { parseSize } from '../../common/parse.ts';
import { quote } from '../../common/text.ts';
import { parseString } from '../../protocol/value-text.ts';
import { adjustStorage, insertCard, setInserted, setLocked } from '../../store/availability.ts';
import type { Storage } from '../../store/storage.ts';
import { argument, type Command, command } from '../command.ts';
import type { Controlled } from '../controlled.ts';
import { findStorage } from '../paths.ts';
import { storeEntry } from '../results.ts';

export function storageCommands({ responder }: Controlled): Command[] {
  const { stores } = responder;
  const namedCard = (name: string): Storage => {
    const storage = findStorage(stores, name);
    const { service } = storage.settings;
    if (service)
      throw new InputError(`${quote(service.name)} is a service; use the command service, with present=0 or 1`);
    return storage;
  };
  /** With none named: the first removable store that the command would change, else the first such store of any kind. */
  const card = (name: string | undefined, inserted: boolean): Storage => {
    const candidates = stores.ordinary.filter((storage) => storage.inserted === inserted);
    const preferred = inserted ? stores.all.find(({ isRemovable }) => isRemovable) : undefined;
    return name !== undefined
      ? namedCard(name)
      : (candidates.find(({ isRemovable }) => isRemovable) ?? preferred ?? candidates[0] ?? findStorage(stores, '0'));
  };

  return [
    command({
      name: 'eject',
      summary: "Pull a store's card out. Default: the first removable store",
      arguments: { store: argument.optional() },
      run: ({ store }) => setInserted(stores, card(store, true), false),
    }),
    command({
      name: 'insert',
      summary: "Put a store's card back",
      arguments: { store: argument.optional() },
      run: ({ store }) => insertCard(stores, card(store, false)),
    }),
    command({
      name: 'lock',
      summary: 'Hide every storage, as a locked phone does',
      run: () => setLocked(stores, true),
    }),
    command({ name: 'unlock', summary: 'Show the storages again', run: () => setLocked(stores, false) }),
    command({
      name: 'store',
      summary: 'Show a store, or change its capacity, free space or description. Default: the first',
      arguments: {
        store: argument.optional(),
        capacity: argument.named(parseSize),
        free: argument.named(parseSize),
        description: argument.named(parseString),
      },
      run({ store = '0', ...changes }) {
        const storage = findStorage(stores, store);
        if ((changes.free ?? 0) > (changes.capacity ?? storage.space.measure().capacity))
          throw new InputError('free cannot be more than the capacity');
        if (Object.values(changes).some((value) => value !== undefined)) adjustStorage(stores, storage, changes);
        return storeEntry(storage);
      },
    }),
  ];
}
