/** Running commands for the user, and keeping their results fresh. */
import { useEffect, useState } from 'preact/hooks';
import { command, Refusal } from './api.ts';
import { Cell, Observable, useObserved } from './observable.ts';

export interface Notice {
  readonly text: string;
  readonly isError?: boolean;
  readonly remedy?: { readonly label: string; run(): unknown };
}

export const notice = new Cell<Notice | undefined>(undefined);

/** Beats whenever the device may have changed. */
export const pulse = new Observable();

export const tell = (text: string): void => notice.set({ text });
export const complain = (text: string): void => notice.set({ text, isError: true });

/** Shows a failure to the user, and then gives undefined. */
export async function attempt<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    complain(error instanceof Refusal ? error.message : 'The device did not answer.');
    return undefined;
  } finally {
    pulse.changed();
  }
}

export function act<Result>(name: string, params?: object): Promise<Result | undefined> {
  notice.set(undefined);
  return attempt(command<Result>(name, params));
}

/** Undefined until it first arrives, and null if refused. While a new result is on its way, the last one stays. */
export function useLoaded<Result>(load: () => Promise<Result>, inputs: readonly unknown[]): Result | null | undefined {
  const [latest, setLatest] = useState<{ readonly result?: Result | null; readonly turn: number }>({ turn: 0 });
  const [turns] = useState({ last: 0 });
  useEffect(() => {
    const turn = ++turns.last;
    const show = (result: Result | null): void => setLatest((shown) => (shown.turn < turn ? { result, turn } : shown));
    load().then(show, (error) => error instanceof Refusal && show(null));
  }, inputs);
  return latest.result;
}

/** The result of a command that changes nothing, kept up to date. */
export const useCommand = <Result>(name: string, params?: object): Result | null | undefined =>
  useLoaded(() => command<Result>(name, params), [useObserved(pulse).version]);

export async function copy(text: string, what: string): Promise<void> {
  await navigator.clipboard.writeText(text).then(
    () => tell(`Copied ${what}.`),
    () => complain('The browser refused access to the clipboard.'),
  );
}
