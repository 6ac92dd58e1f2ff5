import { hex, printable } from '../common/text.ts';
import type { DecodedRecord, EventRecord } from '../responder/hooks/records.ts';

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function timeOfDay(milliseconds: number): string {
  const time = new Date(milliseconds);
  return `${[time.getHours(), time.getMinutes(), time.getSeconds()].map(twoDigits).join(':')}.${String(time.getMilliseconds()).padStart(3, '0')}`;
}

/** Handles and counts read best in decimal, IDs and codes in hex. */
const numbers = (values: readonly number[]): string =>
  values.map((value) => (value < 0x1000 ? String(value) : hex(value, value > 0xffff ? 8 : 4))).join(', ');

/** A transaction or an event on one line, safe for a terminal. */
export function recordLine(record: DecodedRecord | EventRecord): string {
  const head = `${timeOfDay(record.time)} ${record.device ? `d${record.device} ` : ''}c${record.connection}`;
  if (record.type === 'event')
    return `${head} event ${record.event}(${numbers(record.params)})${record.injected ? '  [injected]' : ''}`;

  const named = Object.entries(record.arguments).map(([name, value]) => `${name}=${value}`);
  const answer =
    record.response === null
      ? 'no response'
      : record.response + (record.responseParams.length > 0 ? `(${numbers(record.responseParams)})` : '');
  const parts = [
    `${head} t${record.transactionId} ${record.operation}(${named.join(', ')}) -> ${answer}`,
    record.bytesReceived > 0 && `${record.bytesReceived} B received`,
    record.bytesSent > 0 && `${record.bytesSent} B sent`,
    `${record.duration.toFixed(1)} ms`,
    record.path,
    ...record.injected.map((what) => `[injected: ${what}]`),
    ...record.remarks.map((remark) => `[${remark}]`),
  ];
  return printable(parts.filter(Boolean).join('  '));
}
