/** Which faults a sweep tries, and at which transactions of the clean run. */
import { hex } from '../../common/text.ts';
import { operationCodes } from '../../protocol/codes.ts';
import type { TransactionRecord } from '../../responder/hooks/records.ts';

export const DEFAULT_EFFECTS: readonly string[] = ['respond=GeneralError', 'disconnect', 'truncate'];

export interface Trial {
  /** A fault rule that fires at one transaction. */
  readonly rule: string;
  /** That transaction, for people. */
  readonly target: string;
}

/** Both ends, and evenly between. */
function sampled<Item>(items: readonly Item[], count: number): Item[] {
  if (count === 0 || items.length <= count) return [...items];
  const picks = new Set(
    Array.from({ length: count }, (_, index) => Math.round((index * (items.length - 1)) / Math.max(1, count - 1))),
  );
  return items.filter((_, index) => picks.has(index));
}

/** An effect on data is not tried where there is too little of it. */
function suits(effect: string, { bytesSent, bytesReceived }: TransactionRecord): boolean {
  if (/^wrong.?length/i.test(effect)) return bytesSent > 0;
  return !/^(truncate|corrupt|throttle)|\bat=/i.test(effect) || bytesSent + bytesReceived > 0;
}

/** Transactions are alike when their operation and response are. `sample` of each kind are tried, or with 0 all. */
export function planTrials(clean: readonly TransactionRecord[], effects: readonly string[], sample: number): Trial[] {
  const seen = new Map<number, number>();
  const kinds = new Map<string, { record: TransactionRecord; skip: number; position: number }[]>();
  for (const [position, record] of [...clean].sort((left, right) => left.sequence - right.sequence).entries()) {
    const skip = seen.get(record.code) ?? 0;
    const kind = `${record.code}/${record.responseCode}`;
    seen.set(record.code, skip + 1);
    kinds.set(kind, kinds.get(kind) ?? []);
    kinds.get(kind)?.push({ record, skip, position });
  }
  const chosen = [...kinds.values()]
    .flatMap((alike) => sampled(alike, sample))
    .sort((left, right) => left.position - right.position);
  return chosen.flatMap(({ record, skip, position }) => {
    const operation = operationCodes.has(record.code) ? record.operation : hex(record.code);
    const target = `transaction ${position + 1}, ${record.operation}${record.path ? ` of ${record.path}` : ''}`;
    return effects
      .filter((effect) => suits(effect, record))
      .map((effect) => ({ rule: `${operation} ${effect}${skip > 0 ? ` skip=${skip}` : ''} times=1`, target }));
  });
}
