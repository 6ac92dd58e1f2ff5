/** Makes a plug-in's extension safe to call, as `plugin-guard.ts` does its other functions. */
import type { Warn } from '../common/errors.ts';
import { quote, suggestion } from '../common/text.ts';
import type { Extension } from '../responder/extension.ts';
import { PluginError } from '../responder/hooks/hooks.ts';
import type { EngineExtension } from '../responder/operations/context.ts';
import { attempt, blame, guardOperation, requireSynchronous } from './plugin-guard.ts';

/** A misspelt callback would never be called. An instance of a class may have fields of its own. */
function requireKnownKeys(extension: Extension, known: readonly string[]): void {
  if (Object.getPrototypeOf(extension) !== Object.prototype) return;
  const unknown = Object.keys(extension).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new TypeError(`an extension has no key ${quote(unknown)}${suggestion(unknown, known)}`);
}

export function guardExtension(plugin: string, extension: Extension, warn: Warn): EngineExtension {
  const complain = (error: unknown): void => warn(new PluginError(plugin, error).message);
  /** For callbacks whose failure only causes a warning. */
  const listening = (call: () => unknown): unknown => attempt(call, undefined, complain);
  const awaited = (call: () => unknown): Promise<unknown> => Promise.resolve().then(call).catch(complain);
  /** For callbacks whose failure fails the transaction. */
  function deciding(name: string, call: () => unknown): void {
    try {
      requireSynchronous(call(), name);
    } catch (error) {
      throw blame(plugin, error);
    }
  }
  const { operations, events, responses, deviceProperties, objectProperties } = extension;
  const guarded: EngineExtension = {
    operations:
      operations &&
      Object.fromEntries(Object.entries(operations).map(([name, each]) => [name, guardOperation(plugin, each, warn)])),
    events,
    responses,
    deviceProperties,
    objectProperties,
    checkProperty: (code, value) => deciding('checkProperty', () => extension.checkProperty?.(code, value)),
    onCloseSession: (context) => deciding('onCloseSession', () => extension.onCloseSession?.(context)),
    onPropertyChange: (code, value) => listening(() => extension.onPropertyChange?.(code, value)),
    onStoreChange: ({ record }) => listening(() => extension.onStoreChange?.(record)),
    onResponse: (...outcome) => listening(() => extension.onResponse?.(...outcome)),
    halt: () => awaited(() => extension.halt?.()),
    reset: () => awaited(() => extension.reset?.()),
  };
  requireKnownKeys(extension, Object.keys(guarded));
  return guarded;
}
