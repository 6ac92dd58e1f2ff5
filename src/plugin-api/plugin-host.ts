import { EnvironmentError, InputError, messageOf } from '../common/errors.ts';
import { seededRandom } from '../common/random.ts';
import { printable } from '../common/text.ts';
import type { Check, CheckSource } from '../control/checks.ts';
import { CommandError } from '../control/command.ts';
import type { Controlled } from '../control/controlled.ts';
import { lookUp } from '../control/paths.ts';
import { requireServices } from '../extensions/services/commands.ts';
import { NO_BYTES } from '../protocol/bytes.ts';
import { Response } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import { type Data, toStream } from '../protocol/messages.ts';
import { HookList, PluginError } from '../responder/hooks/hooks.ts';
import { requireMessage } from '../responder/pipeline/reply.ts';
import { Transaction } from '../responder/pipeline/transaction.ts';
import type { Stores } from '../store/stores.ts';
import { FileObject } from '../store/tree/store-object.ts';
import { Edit } from '../store/write/edit.ts';
import type { Plugin, PluginDevice } from './plugin.ts';
import { attempt, blame, claim, guardInterceptor, guardOperation, isNamed } from './plugin-guard.ts';
import { Registries, type RegistryMethods } from './registries.ts';

async function overwrite(stores: Stores, handle: number, data: Data): Promise<void> {
  const file = stores.object(handle);
  if (!(file instanceof FileObject)) throw new MtpError(Response.InvalidObjectHandle);
  const { size, chunks } = toStream(data);
  if (size === undefined) throw new TypeError('overwrite needs data of a known size');
  file.storage.requireWritable();
  const edit = new Edit(stores, file);
  try {
    await edit.write(0, size, chunks);
    edit.commit(undefined);
  } finally {
    edit.abandon();
  }
}

/** Gives each plug-in its own view of the device. */
export class PluginHost {
  /** What plug-ins add to the ready line. */
  readonly published: Record<string, unknown> = {};
  readonly registries = new Registries();
  readonly #device: Controlled;
  readonly #seed: number;
  readonly #stopActions: (() => Promise<void>)[] = [];
  readonly #checks = new HookList<CheckSource>();
  #count = 0;

  constructor(device: Controlled, seed: number) {
    this.#device = device;
    this.#seed = seed;
  }

  /** A lower rank stands nearer to the initiator. Default: behind those that are there. */
  async install(plugin: Plugin, rank = ++this.#count): Promise<void> {
    try {
      await plugin.setup(this.registries.addMethodsTo(this.#viewFor(plugin.name, rank), plugin.name));
    } catch (error) {
      if (error instanceof InputError || error instanceof EnvironmentError) throw error;
      if (error instanceof PluginError) throw new InputError(error.message);
      throw new InputError(`plug-in ${printable(plugin.name)} failed to start: ${printable(messageOf(error))}`);
    }
  }

  async report(): Promise<Check[]> {
    return (await Promise.all(this.#checks.items.map((source) => source()))).flat();
  }

  async stop(): Promise<void> {
    for (const action of this.#stopActions.splice(0).reverse()) await action();
  }

  #viewFor(name: string, rank: number): Omit<PluginDevice, RegistryMethods> {
    const device = this.#device;
    const { responder, commands } = device;
    const { hooks, operations, warn } = responder;
    const complain = (error: unknown): void => warn(new PluginError(name, error).message);

    return {
      profile: responder.profile,
      clock: responder.clock,
      random: seededRandom(this.#seed, name),
      get hasTestInterface() {
        return device.hasTestInterface;
      },
      get operations() {
        return operations.advertised;
      },
      on: (notice, listener) =>
        hooks.on(
          notice,
          (...args) => {
            attempt(() => listener(...(args as Parameters<typeof listener>)), undefined, complain);
            const subject = args.at(-1);
            if (subject instanceof Transaction) claim(name, subject);
          },
          rank,
        ),
      intercept: (interceptor) => hooks.interceptors.add(guardInterceptor(name, interceptor), rank),
      filterEvents: (filter) =>
        hooks.eventFilters.add(
          (event, connection) =>
            attempt(
              () => {
                const filtered = filter(event, connection);
                return filtered === null ? null : requireMessage(filtered, 3);
              },
              event,
              complain,
            ),
          rank,
        ),
      interceptUsb: (interceptor) =>
        hooks.usbInterceptors.add(async (transfer, next, port) => {
          try {
            const result = await interceptor(transfer, next, port);
            if (!(result.data instanceof Uint8Array))
              throw new TypeError('a USB result has a status, data and a length');
            return result;
          } catch (error) {
            complain(error);
            return { status: 'stall', data: NO_BYTES, length: 0 };
          }
        }, rank),
      alterUsb: (alter) =>
        hooks.usbBehaviours.add(
          (behaviour) => attempt(() => ({ ...behaviour, ...alter(behaviour) }), behaviour, complain),
          rank,
        ),
      addOperation: (operationName, definition) => operations.add(operationName, guardOperation(name, definition)),
      addMethod: (service, method, handler) =>
        requireServices(responder).implement(service, method, async (call) => {
          try {
            return await handler(call);
          } catch (error) {
            throw blame(name, error);
          }
        }),
      addCommand: (command) =>
        commands.add({
          ...command,
          async run(values, caller) {
            try {
              return await command.run(values, caller);
            } catch (error) {
              if (isNamed(error, 'InputError')) throw new InputError(error.message);
              throw new CommandError(
                isNamed(error, 'CommandError') || isNamed(error, 'EnvironmentError')
                  ? error.message
                  : new PluginError(name, error).message,
              );
            }
          },
        }),
      addChecks: (source) =>
        this.#checks.add(async () => {
          try {
            return await source();
          } catch (error) {
            return [{ group: name, name: 'its checks', status: 'failed', message: messageOf(error) }];
          }
        }, rank),
      validateCommand: (line) => commands.validate(line),
      publish: (key, value) => {
        this.published[key] = value;
      },
      onStop: (action) => {
        this.#stopActions.push(() =>
          Promise.resolve()
            .then(action)
            .then(() => {}, complain),
        );
      },
      command: (line, params, caller) => (params ? commands.call(line, params, caller) : commands.run(line, caller)),
      sendEvent: (code, params = []) => void responder.raise(code, params),
      object(which) {
        const object = typeof which === 'number' ? responder.stores.tree.get(which) : lookUp(responder.stores, which);
        if (!object) return typeof which === 'number' ? responder.describeObject?.(which) : undefined;
        const { handle, storage, parent, format, size, path } = object;
        return { handle, storageId: storage.id, parent: parent?.handle ?? 0, format, size, name: object.name, path };
      },
      overwrite: (handle, data) => overwrite(responder.stores, handle, data),
      renumberObjects() {
        const { tree, editing, all } = responder.stores;
        tree.renumber(editing);
        for (const { id } of all) hooks.emit('change', { kind: 'renumbered', storageId: id });
      },
      operationCode: (text) => operations.parse(text),
      operationSignature: (code) => operations.signature(code),
      warn,
    };
  }
}
