/** The fault effects and quirks that plug-ins add. They are guarded and kept here; plugins/fault and plugins/quirks run them. */
import { InputError } from '../common/errors.ts';
import { PluginError } from '../responder/hooks/hooks.ts';
import type { Transaction } from '../responder/pipeline/transaction.ts';
import type { FaultEffect, FaultHandler } from './fault-effect.ts';
import type { PluginDevice } from './plugin.ts';
import { attempt, claim, guardInterceptor, isNamed, requireSynchronous } from './plugin-guard.ts';
import type { Quirk } from './quirk.ts';
import { Registry } from './registry.ts';

const guardHandler =
  (plugin: string, device: PluginDevice, handler: FaultHandler): FaultHandler =>
  (fault, next) => {
    const transaction = fault.transaction as Transaction;
    // Wire filters that an earlier rule's built-in effect has left are not this plug-in's.
    claim('fault', transaction, device.warn);
    return guardInterceptor(
      plugin,
      (_, proceed) => handler({ ...fault, device }, proceed),
      device.warn,
    )(transaction, next);
  };

function guardEffect(plugin: string, device: PluginDevice, effect: FaultEffect): FaultEffect {
  const isComplete =
    typeof effect?.prepare === 'function' &&
    typeof effect.usage === 'string' &&
    typeof effect.summary === 'string' &&
    ['required', 'optional', 'none'].includes(effect.value);
  if (!isComplete)
    throw new TypeError('a fault effect needs name, usage, summary, value (required, optional or none) and prepare');
  return {
    ...effect,
    prepare(settings) {
      try {
        const handler = effect.prepare(settings, device);
        requireSynchronous(handler, 'prepare');
        if (typeof handler !== 'function') throw new TypeError('prepare must return a function');
        return guardHandler(plugin, device, handler);
      } catch (error) {
        throw isNamed(error, 'InputError') ? new InputError(error.message) : new PluginError(plugin, error);
      }
    },
  };
}

function guardQuirk(plugin: string, device: PluginDevice, quirk: Quirk): Quirk {
  if (typeof quirk?.start !== 'function' || typeof quirk.summary !== 'string' || !Array.isArray(quirk.seenOn ?? []))
    throw new TypeError('a quirk needs name, summary and start, and its seenOn is a list');
  const report = (error: unknown): void => device.warn(new PluginError(plugin, error).message);
  return {
    ...quirk,
    start(context) {
      try {
        const hooks = quirk.start({
          ...context,
          onSwitchOff: (action) => context.onSwitchOff(() => attempt(action, undefined, report)),
        });
        requireSynchronous(hooks, 'start');
        if (typeof hooks !== 'object' || !hooks) throw new TypeError("start must return the quirk's hooks, or {}");
        return hooks;
      } catch (error) {
        throw new PluginError(plugin, error);
      }
    },
  };
}

const registriesByDevice = new WeakMap<PluginDevice, Registries>();

export type RegistryMethods = 'addFaultEffect' | 'addQuirk';

/** Those of one device. */
export class Registries {
  readonly faultEffects = new Registry<FaultEffect>('fault effect');
  readonly quirks = new Registry<Quirk>('quirk');

  /** Completes a plug-in's view of the device with the methods that add to these. */
  addMethodsTo(view: Omit<PluginDevice, RegistryMethods>, plugin: string): PluginDevice {
    const device: PluginDevice = Object.assign(view, {
      addFaultEffect: (effect: FaultEffect) => this.faultEffects.add(guardEffect(plugin, device, effect), device),
      addQuirk: (quirk: Quirk) => this.quirks.add(guardQuirk(plugin, device, quirk), device),
    });
    registriesByDevice.set(device, this);
    return device;
  }
}

/** For the built-in plug-ins. It is no member of `PluginDevice`, which is public. */
export function registriesOf(device: PluginDevice): Registries {
  const registries = registriesByDevice.get(device);
  if (!registries) throw new TypeError('this is not a device that was given to a plug-in');
  return registries;
}
