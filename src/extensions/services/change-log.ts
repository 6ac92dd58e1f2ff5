/**
 * The changes to a service's items, in order. An anchor is a position in this log plus a digest of all before it. So an
 * anchor from another device, or from before a reset, is recognised as foreign, and no anchor depends on a clock.
 */
import { hash } from 'node:crypto';
import { AnchorState, ItemState } from '../../protocol/service-datasets.ts';
import type { SavedState } from '../../store/persistence/saved-state.ts';

export const MAX_LOGGED_CHANGES = 100_000;
const DIGEST_SIZE = 8;
const ANCHOR_SIZE = 8 + DIGEST_SIZE;

/** The item's persistent ID and the digest are hex. */
type Entry = readonly [id: string, state: number, digest: string];

const isHex = (text: unknown): boolean => typeof text === 'string' && /^[\da-f]+$/.test(text);
const isEntry = (value: unknown): value is Entry =>
  Array.isArray(value) && isHex(value[0]) && Object.values(ItemState).includes(value[1]) && isHex(value[2]);

const digestOf = (text: string): string => hash('sha256', text).slice(0, 2 * DIGEST_SIZE);

export class ChangeLog {
  readonly #state: SavedState;
  readonly #section: string;
  readonly #origin: string;
  /** By their numbers, from 1. */
  readonly #entries = new Map<number, Entry>();
  #last = 0;

  /** `identity` tells this log from those of other services and devices. */
  constructor(state: SavedState, section: string, identity: string) {
    this.#state = state;
    this.#section = section;
    this.#origin = digestOf(identity);
    for (const [key, entry] of state.sections().get(section) ?? []) {
      if (!/^[1-9]\d{0,14}$/.test(key) || !isEntry(entry))
        throw state.damaged("a service's log of changes is unreadable");
      this.#entries.set(Number(key), entry);
      this.#last = Math.max(this.#last, Number(key));
    }
  }

  get anchor(): Uint8Array {
    const anchor = Buffer.alloc(ANCHOR_SIZE);
    anchor.write(this.#digestAt(this.#last) ?? '', anchor.writeBigUInt64LE(BigInt(this.#last)), 'hex');
    return anchor;
  }

  add(id: bigint, state: number): void {
    this.#state.exclusively(() => {
      this.#readNewEntries();
      const entry: Entry = [id.toString(16), state, digestOf(`${this.#digestAt(this.#last)}/${id}/${state}`)];
      this.#entries.set(++this.#last, entry);
      const expired = this.#last - MAX_LOGGED_CHANGES - 1;
      this.#entries.delete(expired);
      if (!this.#state.isSaving) return;
      this.#state.set(this.#section, String(this.#last), entry);
      this.#state.set(this.#section, String(expired), null);
    });
  }

  /** Each item's net change, or the state of an anchor that cannot be used. */
  since(anchor: Uint8Array): Map<bigint, number> | number {
    const bytes = Buffer.from(anchor);
    const place = bytes.length === ANCHOR_SIZE ? Number(bytes.readBigUInt64LE()) : Number.POSITIVE_INFINITY;
    if (place < this.#last - MAX_LOGGED_CHANGES) return AnchorState.Old;
    if (this.#digestAt(place) !== bytes.toString('hex', ANCHOR_SIZE - DIGEST_SIZE)) return AnchorState.Invalid;
    const changes = new Map<bigint, number>();
    for (let number = place + 1; number <= this.#last; number++) {
      const entry = this.#entries.get(number);
      if (!entry) return AnchorState.Invalid;
      const [id, state] = [BigInt(`0x${entry[0]}`), entry[1]];
      const earlier = changes.get(id);
      if (earlier === ItemState.Created && state === ItemState.Deleted) changes.delete(id);
      // One that was moved away and back is still the item that the initiator knows.
      else if (earlier === ItemState.Deleted) changes.set(id, ItemState.Updated);
      else if (earlier !== ItemState.Created) changes.set(id, state);
    }
    return changes;
  }

  /** Reads the entries added by other runs that share the saved state. */
  #readNewEntries(): void {
    const next = (): unknown => this.#state.get(this.#section, String(this.#last + 1));
    for (let entry = next(); isEntry(entry); entry = next()) this.#entries.set(++this.#last, entry);
  }

  #digestAt(place: number): string | undefined {
    return place === 0 ? this.#origin : this.#entries.get(place)?.[2];
  }
}
