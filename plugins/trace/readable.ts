import type { DecodedRecord, PluginDevice, Undo, View } from 'mtpsim/plugin';
import { printable, recordLine } from '../../src/internal.ts';

export interface Detail {
  /** Show the fields of datasets. */
  readonly verbose: boolean;
  /** Show the start of each data phase in hex. */
  readonly data: boolean;
}

const MAX_ELEMENTS_SHOWN = 64;

const isList = (view: View): view is readonly View[] => Array.isArray(view);
const isFlat = (view: View): boolean => view === null || typeof view !== 'object';

function inline(view: View): string {
  if (typeof view === 'string') return /^[\w.]+$/.test(view) ? view : `"${view}"`;
  if (view === null || typeof view !== 'object') return String(view);
  if (!isList(view))
    return Object.entries(view)
      .map(([name, value]) => `${name}=${inline(value)}`)
      .join(' ');
  const more = view.length > MAX_ELEMENTS_SHOWN ? [`… ${view.length} in all`] : [];
  return `[${[...view.slice(0, MAX_ELEMENTS_SHOWN).map(inline), ...more].join(', ')}]`;
}

/** A line for each field of a dataset, or for each element of a list of them. */
function datasetLines(view: View): string[] {
  if (view === null || typeof view !== 'object' || (isList(view) && view.every(isFlat))) return [inline(view)];
  if (!isList(view)) return Object.entries(view).map(([name, value]) => `${name}: ${inline(value)}`);
  return [
    ...view.slice(0, MAX_ELEMENTS_SHOWN).map(inline),
    ...(view.length > MAX_ELEMENTS_SHOWN ? [`… ${view.length} in all`] : []),
  ];
}

function hexLines({ data = '', bytesReceived, bytesSent }: DecodedRecord): string[] {
  const lines = (data.match(/.{1,32}/g) ?? []).map((digits, row) => {
    const text = Buffer.from(digits, 'hex')
      .toString('latin1')
      .replace(/[^ -~]/g, '.');
    return `${(row * 16).toString(16).padStart(4, '0')}  ${digits.replace(/../g, '$& ').padEnd(48)} ${text}`;
  });
  const unshown = bytesReceived + bytesSent - data.length / 2;
  return unshown > 0 ? [...lines, `… ${unshown} more bytes`] : lines;
}

export function transactionText(record: DecodedRecord, { verbose, data }: Detail): string {
  const details = [
    ...(verbose && record.dataset !== undefined ? datasetLines(record.dataset) : []),
    ...(data ? hexLines(record) : []),
  ];
  return [recordLine(record), ...details.map((line) => `    ${printable(line)}`)].join('\n');
}

/** `detail` is read afresh for each transaction. */
export function printTrace(device: PluginDevice, detail: Detail, print: (text: string) => void): Undo[] {
  const prefix = device.busPort === 1 ? '' : `d${device.busPort} `;
  return [
    device.on('attach', ({ id, transport, peer }) =>
      print(printable(`${prefix}c${id} connected over ${transport}: ${peer}`)),
    ),
    device.on('detach', ({ id }) => print(`${prefix}c${id} disconnected`)),
    device.on('decoded', (record) => print(transactionText(record, detail))),
    device.on('event', (record) => print(recordLine(record))),
  ];
}
