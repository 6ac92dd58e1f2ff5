/** Makes a plug-in's extension safe to call, as `plugin-guard.ts` does its other functions. */
import type { Warn } from '../common/errors.ts';
import type { Extension } from '../responder/extension.ts';
import { PluginError } from '../responder/hooks/hooks.ts';
import type { EngineExtension } from '../responder/operations/context.ts';
import { attempt, blame, guardOperation, requireSynchronous } from './plugin-guard.ts';

export function guardExtension(plugin: string, extension: Extension, warn: Warn): EngineExtension {
  const complain = (error: unknown): void => warn(new PluginError(plugin, error).message);
  /** A failure costs only a warning. */
  const listening = (call: () => unknown): unknown => attempt(call, undefined, complain);
  const awaited = (call: () => unknown): Promise<unknown> => Promise.resolve().then(call).catch(complain);
  /** A failure fails the transaction. */
  function deciding(name: string, call: () => unknown): void {
    try {
      requireSynchronous(call(), name);
    } catch (error) {
      throw blame(plugin, error);
    }
  }
  const { operations, events, responses, deviceProperties, objectProperties } = extension;
  return {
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
}
