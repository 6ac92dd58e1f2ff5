import { EnvironmentError, InputError, messageOf } from '../common/errors.ts';
import { seededRandom } from '../common/random.ts';
import { printable } from '../common/text.ts';
import type { Check, CheckSource } from '../control/checks.ts';
import { CommandError } from '../control/command.ts';
import type { Controlled } from '../control/controlled.ts';
import { requireServices } from '../extensions/services/index.ts';
import { NO_BYTES } from '../protocol/bytes.ts';
import { MtpError } from '../protocol/errors.ts';
import { HookList, PluginError } from '../responder/hooks/hooks.ts';
import type { OperationDefinition } from '../responder/operations/operation.ts';
import { requireMessage } from '../responder/pipeline/reply.ts';
import { Transaction } from '../responder/pipeline/transaction.ts';
import { deviceAccess } from './device-access.ts';
import { Registries, type RegistryMethods } from './effects-and-quirks.ts';
import { guardExtension } from './extension-guard.ts';
import { OTHER_DEVICES } from './other-devices.ts';
import type { Plugin, PluginDevice } from './plugin.ts';
import { attempt, blame, claim, guardInterceptor, isNamed } from './plugin-guard.ts';

/** A device, and the way from it to the others on its bus. */
export interface Hosting extends Controlled {
  readonly plugins: PluginHost;
  readonly added: readonly Hosting[];
  readonly bus: Controlled['bus'] & { find(name: string): Hosting };
}

/** Gives each plug-in its own view of the device. */
export class PluginHost {
  /** What plug-ins add to the ready line. */
  readonly published: Record<string, unknown> = {};
  readonly registries = new Registries();
  readonly #device: Hosting;
  readonly #seed: number;
  readonly #stopActions: (() => Promise<void>)[] = [];
  readonly #checks = new HookList<CheckSource>();
  #count = 0;

  constructor(device: Hosting, seed: number) {
    this.#device = device;
    this.#seed = seed;
  }

  /** A lower rank stands nearer to the initiator. Default: behind those that are there. */
  async install(plugin: Plugin, rank = ++this.#count): Promise<void> {
    try {
      await plugin.setup(this.#completeView(plugin.name, rank));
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

  #completeView(name: string, rank = ++this.#count): PluginDevice {
    const view = this.registries.addMethodsTo(this.#viewFor(name, rank), name);
    const viewOf = ({ plugins }: Hosting): PluginDevice => (plugins === this ? view : plugins.#completeView(name));
    OTHER_DEVICES.set(view, {
      named: (other) => viewOf(this.#device.bus.find(other)),
      added: () => this.#device.added.map(viewOf),
    });
    return view;
  }

  #viewFor(name: string, rank: number): Omit<PluginDevice, RegistryMethods> {
    const device = this.#device;
    const { responder, commands } = device;
    const { hooks, operations, extensions, names, warn } = responder;
    const complain = (error: unknown): void => warn(new PluginError(name, error).message);
    const addExtension: PluginDevice['addExtension'] = (extension) =>
      extensions.add(guardExtension(name, extension, warn));

    return {
      profile: responder.profile,
      busPort: device.port,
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
            if (subject instanceof Transaction) claim(name, subject, warn);
          },
          rank,
        ),
      normalize: (normalizer) =>
        hooks.normalizers.add((transaction) => {
          attempt(() => normalizer(transaction), undefined, complain);
          if (transaction instanceof Transaction) claim(name, transaction, warn);
        }, rank),
      intercept: (interceptor) => hooks.interceptors.add(guardInterceptor(name, interceptor, warn), rank),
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
      addExtension,
      addOperation: (operationName, definition) => addExtension({ operations: { [operationName]: definition } }),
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
              const isItsMistake = !isNamed(error, 'CommandError') && !isNamed(error, 'EnvironmentError');
              const blamed = blame(name, error);
              throw new CommandError(isItsMistake ? new PluginError(name, error).message : messageOf(error), {
                response: blamed instanceof MtpError ? blamed.code : undefined,
              });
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
      sendEvent: (code, params = []) => void responder.injectEvent(code, params),
      ...deviceAccess(responder),
      operationCode: (text) => names.operationCode(text),
      responseCode: (text) => names.responses.parse(text),
      eventCode: (text) => names.events.parse(text),
      // A layout that is a function needs the engine's context, so a plug-in can only tell that it is there.
      operationSignature: (code) => operations.signature(code) as OperationDefinition | undefined,
      warn,
    };
  }
}
