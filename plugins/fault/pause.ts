import type { FaultContext } from 'mtpsim/plugin';

/** Waits for a time, or without one for ever. A cancel, a disconnect or clearing the rule ends it early. */
export async function pause({ transaction, cleared, device }: FaultContext, milliseconds?: number): Promise<void> {
  const signals = [transaction.signal, cleared];
  if (signals.some(({ aborted }) => aborted)) return;
  const over = new AbortController();
  await new Promise<void>((resolve) => {
    for (const signal of signals) signal.addEventListener('abort', () => resolve(), { signal: over.signal });
    if (milliseconds !== undefined) device.clock.sleep(milliseconds, over.signal).then(resolve, () => {});
  });
  over.abort();
}
