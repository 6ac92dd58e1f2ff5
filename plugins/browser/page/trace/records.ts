/** How a record reads in the list. */
import type { RequestRecord } from 'mtpsim/plugin';
import type { TraceRecord } from '../../messages.ts';
import { durationText, paramsText, sizeText, timeText, visible } from '../text.ts';

export type AnyRecord = TraceRecord | RequestRecord;

export const nameOf = (record: AnyRecord): string => (record.type === 'event' ? record.event : record.operation);
export const pathOf = (record: AnyRecord): string | undefined => (record.type === 'event' ? undefined : record.path);
export const subjectOf = (record: AnyRecord): string => visible(pathOf(record) || paramsText(record.params));

export function outcomeOf(record: AnyRecord): string {
  if (record.type === 'transaction') return record.response ?? 'no response';
  return record.type === 'event' ? 'event' : 'in progress';
}

export function sizeOf(record: AnyRecord): string {
  if (record.type !== 'transaction' || record.bytesReceived + record.bytesSent === 0) return '';
  return record.bytesReceived > 0 ? `${sizeText(record.bytesReceived)} in` : sizeText(record.bytesSent);
}

export const isError = (record: AnyRecord): boolean => record.type === 'transaction' && record.response !== 'OK';

export function injectedInto(record: AnyRecord): readonly string[] {
  if (record.type === 'event') return record.injected ? ['sent on request'] : [];
  return record.type === 'transaction' ? record.injected : [];
}

export const findingsOf = (record: AnyRecord): readonly string[] =>
  record.type === 'transaction' ? record.remarks : [];

export const lineOf = (record: AnyRecord): string =>
  [
    timeText(record.time),
    `c${record.connection}`,
    `${nameOf(record)}(${paramsText(record.params)})`,
    visible(pathOf(record) ?? ''),
    outcomeOf(record),
    sizeOf(record),
    record.type === 'transaction' && durationText(record.duration),
    ...injectedInto(record).map((what) => `[injected: ${visible(what)}]`),
    ...findingsOf(record).map((finding) => `[${visible(finding)}]`),
  ]
    .filter(Boolean)
    .join('  ');
