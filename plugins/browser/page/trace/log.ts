/** The tab's copy of the journal's rows, and which of them the list shows. */
import type { RequestRecord } from 'mtpsim/plugin';
import { MAX_ROWS, type News } from '../../messages.ts';
import { Observable } from '../observable.ts';
import { type AnyRecord, findingsOf, injectedInto, isError, nameOf, outcomeOf, subjectOf } from './records.ts';

export interface Row {
  /** In the journal. Absent while the transaction is in progress. */
  readonly number?: number;
  readonly record: AnyRecord;
  /** What the filter searches, once it has. */
  text?: string;
}

export const KINDS = {
  All: () => true,
  Errors: isError,
  Injected: (record) => injectedInto(record).length > 0,
  Findings: (record) => findingsOf(record).length > 0,
  Events: ({ type }) => type === 'event',
} satisfies Record<string, (record: AnyRecord) => boolean>;
export type Kind = keyof typeof KINDS;

/** It stays the same when a transaction ends. */
export const keyOf = ({ number, record }: Row): number =>
  record.type === 'event' ? -1 - (number ?? 0) : record.sequence;

function textOf(row: Row): string {
  const { record } = row;
  row.text ??= [
    `c${record.connection}`,
    record.transport,
    nameOf(record),
    subjectOf(record),
    outcomeOf(record),
    ...injectedInto(record),
    ...findingsOf(record),
  ]
    .join(' ')
    .toLowerCase();
  return row.text;
}

function dropBefore(rows: Row[], oldest: number): void {
  const kept = rows.findIndex(({ number = 0 }) => number >= oldest);
  rows.splice(0, kept < 0 ? rows.length : kept);
}

class Log extends Observable {
  filter = '';
  kind: Kind = 'All';
  isPaused = false;
  selected: Row | undefined;
  #rows: Row[] = [];
  #matching: Row[] = [];
  #pending: Row[] = [];
  #matches = (_: Row): boolean => true;
  /** What has come since the list was last brought up to date. */
  #arrived = { rows: [] as Row[], pending: [] as readonly RequestRecord[], oldest: 0 };

  get total(): number {
    return this.#rows.length + this.#pending.length;
  }

  get waiting(): number {
    return this.#arrived.rows.length;
  }

  get shown(): Row[] {
    return this.#matching.concat(this.#pending.filter(this.#matches));
  }

  take({ rows, pending, oldestRow, cursor }: News): void {
    const { oldest, pending: before } = this.#arrived;
    if (rows.length + pending.length + before.length === 0 && oldestRow === oldest) return;
    const first = cursor.row - rows.length;
    const all = this.#arrived.rows.concat(rows.map((record, index) => ({ number: first + index, record })));
    this.#arrived = { rows: all.slice(-MAX_ROWS), pending, oldest: oldestRow };
    this.setPaused(this.isPaused);
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    if (!isPaused) this.#catchUp();
    this.changed();
  }

  /** Every word must be found, and none that starts with a minus. */
  setFilter(filter: string, kind: Kind): void {
    const words = filter
      .toLowerCase()
      .split(/\s+/)
      .filter((word) => word !== '' && word !== '-');
    const fits = (row: Row, word: string): boolean =>
      word.startsWith('-') ? !textOf(row).includes(word.slice(1)) : textOf(row).includes(word);
    Object.assign(this, { filter, kind });
    this.#matches = (row) => KINDS[kind](row.record) && words.every((word) => fits(row, word));
    this.#matching = this.#rows.filter(this.#matches);
    this.changed();
  }

  select(row: Row | undefined): void {
    this.selected = row;
    this.changed();
  }

  clear(): void {
    this.#rows = [];
    this.#matching = [];
    this.#arrived.rows = [];
    this.select(undefined);
  }

  #catchUp(): void {
    const { rows, pending, oldest } = this.#arrived;
    this.#rows = this.#rows.concat(rows);
    this.#matching = this.#matching.concat(rows.filter(this.#matches));
    this.#pending = pending.map((record) => ({ record }));
    for (const list of [this.#rows, this.#matching]) dropBefore(list, oldest);
    const { selected } = this;
    if (selected && selected.number === undefined)
      this.selected = rows.find((row) => keyOf(row) === keyOf(selected)) ?? selected;
    this.#arrived.rows = [];
  }
}

export const log = new Log();
