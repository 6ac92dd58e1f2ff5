import { setMaxListeners } from 'node:events';
import type { PluginDevice, PluginTransaction, Undo } from 'mtpsim/plugin';
import type { QuirkName } from '../../src/internal.ts';
import { DESCRIPTIONS, describe, QUIRKS } from './catalogue.ts';
import type { Behaviour, Quirk, QuirkDescription, Scope } from './quirk.ts';

/** A quirk as `quirks` lists it. */
export interface QuirkEntry extends QuirkDescription {
  readonly on: boolean;
}

interface Running {
  readonly behaviour: Behaviour;
  readonly ending: AbortController;
}

function scopeOf(device: PluginDevice, name: QuirkName, ending: AbortSignal): Scope {
  setMaxListeners(0, ending);
  const onEnd = (undo: Undo): void => ending.addEventListener('abort', () => undo());
  async function hang(transaction: PluginTransaction): Promise<void> {
    const signals = [transaction.signal, ending];
    transaction.mark(name);
    if (signals.some(({ aborted }) => aborted)) return;
    const over = new AbortController();
    await new Promise((resolve) => {
      for (const signal of signals) signal.addEventListener('abort', resolve, { signal: over.signal });
    });
    over.abort();
  }
  return { device, onEnd, hang, ended: new Promise(onEnd), mark: (transaction) => transaction.mark(name) };
}

/** The quirks that are on. */
export class Switchboard {
  readonly #device: PluginDevice;
  readonly #running = new Map<QuirkName, Running>();
  #registered: (Undo | undefined)[] = [];

  constructor(device: PluginDevice) {
    this.#device = device;
  }

  get entries(): QuirkEntry[] {
    return DESCRIPTIONS.map((description) => this.#entryOf(description));
  }

  /** One that is on already starts afresh. */
  set(name: QuirkName, isOn: boolean): QuirkEntry {
    const quirk = QUIRKS.find((each) => each.name === name);
    if (!quirk) throw new Error(`the catalogue lacks ${name}`);
    this.#running.get(name)?.ending.abort();
    this.#running.delete(name);
    if (isOn) {
      const ending = new AbortController();
      this.#running.set(name, { ending, behaviour: quirk.start(scopeOf(this.#device, name, ending.signal)) });
    }
    for (const undo of this.#registered) undo?.();
    this.#registered = QUIRKS.flatMap((each) => this.#register(each));
    return this.#entryOf(describe(quirk));
  }

  clear(): void {
    for (const name of [...this.#running.keys()]) this.set(name, false);
  }

  #entryOf({ name, ...rest }: QuirkDescription): QuirkEntry {
    return { name, on: this.#running.has(name), ...rest };
  }

  #register({ name, usbOnly }: Quirk): (Undo | undefined)[] {
    const device = this.#device;
    const { intercept, interceptUsb, filterEvents, alterUsb } = this.#running.get(name)?.behaviour ?? {};
    return [
      intercept &&
        device.intercept((transaction, next) =>
          usbOnly && !transaction.connection.port ? next() : intercept(transaction, next),
        ),
      interceptUsb && device.interceptUsb(interceptUsb),
      filterEvents && device.filterEvents(filterEvents),
      alterUsb && device.alterUsb(alterUsb),
    ];
  }
}
