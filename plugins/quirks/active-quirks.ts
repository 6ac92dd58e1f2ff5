import { setMaxListeners } from 'node:events';
import type { PluginDevice, Quirk, QuirkContext, QuirkHooks, Undo } from 'mtpsim/plugin';
import { type Registered, registriesOf } from '../../src/internal.ts';
import { BUILT_IN_QUIRKS } from './catalogue.ts';
import { byName, describeQuirk, type QuirkEntry } from './description.ts';

interface ActiveQuirk {
  readonly hooks: QuirkHooks;
  readonly switchOff: AbortController;
}

function contextFor({ item: { name }, device }: Registered<Quirk>, switchedOff: AbortSignal): QuirkContext {
  setMaxListeners(0, switchedOff);
  const onSwitchOff = (action: () => unknown): void => switchedOff.addEventListener('abort', () => action());
  return {
    device,
    onSwitchOff,
    switchedOff: new Promise<void>(onSwitchOff),
    mark: (transaction) => transaction.mark(name),
    async hang(transaction) {
      const signals = [transaction.signal, switchedOff];
      transaction.mark(name);
      if (signals.some(({ aborted }) => aborted)) return;
      const done = new AbortController();
      await new Promise((resolve) => {
        for (const signal of signals) signal.addEventListener('abort', resolve, { signal: done.signal });
      });
      done.abort();
    },
  };
}

/** Switches a device's quirks on and off. */
export class ActiveQuirks {
  readonly #device: PluginDevice;
  readonly #active = new Map<Quirk, ActiveQuirk>();
  #undoHooks: (Undo | undefined)[] = [];

  constructor(device: PluginDevice) {
    this.#device = device;
  }

  /** The built-in quirks, then those that plug-ins have added. */
  get known(): Registered<Quirk>[] {
    const device = this.#device;
    return [...BUILT_IN_QUIRKS.map((item) => ({ item, device })), ...registriesOf(device).quirks.entries];
  }

  get entries(): QuirkEntry[] {
    return this.known.map(({ item }) => this.entryOf(item)).sort(byName);
  }

  entryOf(quirk: Quirk): QuirkEntry {
    const { name, ...rest } = describeQuirk(quirk);
    return { name, on: this.#active.has(quirk), ...rest };
  }

  /** A quirk that is on already starts afresh. One whose `start` fails stays off. */
  switchOn(entry: Registered<Quirk>): void {
    this.switchOff(entry.item);
    const switchOff = new AbortController();
    try {
      this.#active.set(entry.item, { switchOff, hooks: entry.item.start(contextFor(entry, switchOff.signal)) });
    } catch (error) {
      switchOff.abort();
      throw error;
    }
    this.#registerHooks();
  }

  switchOff(quirk: Quirk): void {
    const active = this.#active.get(quirk);
    if (!active) return;
    this.#active.delete(quirk);
    active.switchOff.abort();
    this.#registerHooks();
  }

  switchAllOff(): void {
    for (const quirk of [...this.#active.keys()]) this.switchOff(quirk);
  }

  /** Registers all of them anew, so that their order does not depend on when each quirk was switched on. */
  #registerHooks(): void {
    for (const undo of this.#undoHooks) undo?.();
    this.#undoHooks = this.known.flatMap(({ item, device }) => {
      const { normalize, intercept, interceptUsb, filterEvents, alterUsb } = this.#active.get(item)?.hooks ?? {};
      return [
        normalize &&
          device.normalize((transaction) => {
            if (!item.usbOnly || transaction.connection.port) normalize(transaction);
          }),
        intercept &&
          device.intercept((transaction, next) =>
            item.usbOnly && !transaction.connection.port ? next() : intercept(transaction, next),
          ),
        interceptUsb && device.interceptUsb(interceptUsb),
        filterEvents && device.filterEvents(filterEvents),
        alterUsb && device.alterUsb(alterUsb),
      ];
    });
  }
}
