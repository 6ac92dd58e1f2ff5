/**
 * What has happened lately, in bounded memory. Tabs read it at their own pace and the device keeps nothing for any of
 * them, so its work is the same whether they are fast, slow or closed.
 */
import type { DecodedRecord, PluginDevice, PluginTransaction, RequestRecord } from 'mtpsim/plugin';
import { MAX_ROWS, type TraceRecord } from './messages.ts';
import { Ring } from './ring.ts';

const MAX_CHANGES = 100_000;
/** Of one data phase. It fits one packet of a capture. */
const MAX_KEPT_DATA_SIZE = 32 * 1024;
const DETAIL_BUDGET = 32 * 1024 * 1024;
const DETAIL_OVERHEAD = 200;

/** The bulky part of a transaction. The oldest go first, long before their rows do. */
export interface Detail {
  /** Its arguments and dataset, as JSON. */
  readonly fields: string;
  /** The start of its data phase, one character to a byte. */
  readonly data: string;
}

const weightOf = ({ fields, data }: Detail): number => fields.length + data.length + DETAIL_OVERHEAD;

export class Journal {
  readonly rows = new Ring<TraceRecord>(MAX_ROWS);
  /** The handles of objects that changed. Null where a whole store came, went or was renumbered. */
  readonly changes = new Ring<number | null>(MAX_CHANGES);
  readonly #details = new Map<number, Detail>();
  readonly #pending = new Map<PluginTransaction, { readonly request: RequestRecord; data: string }>();
  readonly #waiting = new Set<() => void>();
  tick = 0;
  #weight = 0;
  #oldestDetail = 0;

  constructor(device: PluginDevice) {
    device.on('request', (request, transaction) => {
      this.#pending.set(transaction, { request, data: '' });
      this.#wake();
    });
    device.on('received', (bytes, transaction) => this.#keep(transaction, bytes));
    device.on('frame', (frame, transaction) => frame.kind === 'data' && this.#keep(transaction, frame.bytes));
    device.on('decoded', (record, transaction) => this.#finish(record, transaction));
    device.on('event', (record) => this.#add(record));
    device.on('change', ({ kind, handle }) => {
      if (kind !== 'storeChanged' && kind !== 'storeFull') this.changes.push(handle ?? null);
      this.#wake();
    });
    for (const notice of ['attach', 'detach', 'reset'] as const) device.on(notice, () => this.#wake());
  }

  get pending(): RequestRecord[] {
    return [...this.#pending.values()].map(({ request }) => request);
  }

  detail(row: number): Detail | undefined {
    return this.#details.get(row);
  }

  /** A row with its detail, if that is still kept. `data` is the hex of its first `maxBytes`. */
  decoded(row: number, maxBytes = MAX_KEPT_DATA_SIZE): TraceRecord | DecodedRecord | undefined {
    const [record, detail] = [this.rows.get(row), this.#details.get(row)];
    if (!record || !detail) return record;
    const data = Buffer.from(detail.data, 'latin1').toString('hex', 0, maxBytes);
    return { ...record, ...JSON.parse(detail.fields), data: data || undefined };
  }

  clear(): void {
    this.rows.clear();
    this.#trim();
    this.#wake();
  }

  /** Resolves when anything happens, or after `patience` milliseconds. */
  nextNews(patience: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, patience).unref();
      this.#waiting.add(wake);
    });
  }

  #wake(): void {
    this.tick++;
    for (const wake of this.#waiting) wake();
  }

  #keep(transaction: PluginTransaction, bytes: Uint8Array): void {
    const pending = this.#pending.get(transaction);
    if (!pending || pending.data.length === MAX_KEPT_DATA_SIZE) return;
    const length = Math.min(bytes.length, MAX_KEPT_DATA_SIZE - pending.data.length);
    pending.data += Buffer.from(bytes.buffer, bytes.byteOffset, length).toString('latin1');
  }

  #finish({ arguments: named, dataset, data: _, ...record }: DecodedRecord, transaction: PluginTransaction): void {
    const detail = {
      fields: JSON.stringify({ arguments: named, dataset }),
      data: this.#pending.get(transaction)?.data ?? '',
    };
    this.#pending.delete(transaction);
    this.#details.set(this.rows.end, detail);
    this.#weight += weightOf(detail);
    this.#add(record);
  }

  #add(record: TraceRecord): void {
    this.rows.push(record);
    this.#trim();
    this.#wake();
  }

  #trim(): void {
    for (; this.#weight > DETAIL_BUDGET || this.#oldestDetail < this.rows.start; this.#oldestDetail++) {
      const detail = this.#details.get(this.#oldestDetail);
      if (detail) this.#weight -= weightOf(detail);
      this.#details.delete(this.#oldestDetail);
    }
  }
}
