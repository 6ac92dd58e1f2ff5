import { foldName, quote } from '../common/text.ts';
import type { PluginDevice, Undo } from './plugin.ts';

export interface Registered<Item> {
  readonly item: Item;
  /** The device as the item's plug-in sees it. A hook that is registered through it is blamed on that plug-in. */
  readonly device: PluginDevice;
}

/** A name must be one word in a rule, a list and a command. */
const NAME = /^[a-z][\w-]*$/i;

/** The named items of one kind that plug-ins have added to a device. Names are compared after `foldName`. */
export class Registry<Item extends { readonly name: string }> {
  /** For the built-in plug-in that runs the items. */
  listener: { added?(entry: Registered<Item>): void; removed?(entry: Registered<Item>): void } = {};
  /** The names that the built-in plug-in uses. */
  reserved: readonly string[] = [];
  readonly #kind: string;
  readonly #entries = new Map<string, Registered<Item>>();

  constructor(kind: string) {
    this.#kind = kind;
  }

  /** In the order in which they were added. */
  get entries(): Registered<Item>[] {
    return [...this.#entries.values()];
  }

  get items(): Item[] {
    return this.entries.map(({ item }) => item);
  }

  add(item: Item, device: PluginDevice): Undo {
    if (typeof item.name !== 'string' || !NAME.test(item.name))
      throw new TypeError(`a ${this.#kind}'s name is a letter, then letters, digits, "-" or "_"`);
    const key = foldName(item.name);
    if (this.#entries.has(key) || this.reserved.some((name) => foldName(name) === key))
      throw new TypeError(`a ${this.#kind} cannot be named ${quote(item.name)}: that name is taken`);
    const entry = { item, device };
    this.#entries.set(key, entry);
    this.listener.added?.(entry);
    return () => {
      if (this.#entries.get(key) !== entry) return;
      this.#entries.delete(key);
      this.listener.removed?.(entry);
    };
  }
}
