/** Formats a command's result for people. It follows the shape of the JSON, so plug-ins' commands need no code here. */

import { isRecord } from '../common/json.ts';
import { hex, printable } from '../common/text.ts';

const HEX_FIELDS: Readonly<Record<string, number>> = { storageId: 8, serviceId: 8, code: 4, responseCode: 4 };
const MAX_CELL_LENGTH = 100;
/** A wider cell does not push the other rows' next column out with it. */
const MAX_COLUMN_WIDTH = 44;

function cell(value: unknown, key = ''): string {
  if (value === null || value === undefined) return '-';
  if (typeof value === 'number' && Object.hasOwn(HEX_FIELDS, key)) return hex(value, HEX_FIELDS[key]);
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map((each) => cell(each)).join(', ') || '-';
  if (!isRecord(value)) return printable(String(value));
  return Object.entries(value)
    .map(([name, each]) => (name === 'kind' ? cell(each) : `${printable(name)}=${cell(each, name)}`))
    .join(' ');
}

function table(rows: readonly Record<string, unknown>[]): string[] {
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const clip = (text: string, key: string): string =>
    text.length > MAX_CELL_LENGTH && key === 'value' ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text;
  const lines = [
    keys.map((key) => printable(key).toUpperCase()),
    ...rows.map((row) => keys.map((key) => clip(cell(row[key], key), key))),
  ];
  const widths = keys.map((_, column) =>
    lines.reduce((widest, line) => Math.max(widest, Math.min(MAX_COLUMN_WIDTH, line[column]?.length ?? 0)), 0),
  );
  return lines.map((line) =>
    line
      .map((text, column) => text.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

const isTable = (value: unknown): value is Record<string, unknown>[] =>
  Array.isArray(value) && value.length > 0 && value.every(isRecord);

function fields(record: Record<string, unknown>): string[] {
  const width = Math.max(0, ...Object.keys(record).map(({ length }) => length)) + 2;
  return Object.entries(record).flatMap(([key, value]) => {
    const nested = isTable(value)
      ? table(value)
      : isRecord(value) && Object.values(value).some(isRecord)
        ? fields(value)
        : undefined;
    return nested
      ? [printable(key), ...nested.map((line) => `  ${line}`)]
      : [printable(key).padEnd(width) + cell(value, key)];
  });
}

/** The lines to print. There are none for a command with no result, or an empty list. */
export function render(result: unknown): string[] {
  if (result === null || result === undefined) return [];
  if (isTable(result)) return table(result);
  if (Array.isArray(result)) return result.map((each) => cell(each));
  return isRecord(result) ? fields(result) : [cell(result)];
}
