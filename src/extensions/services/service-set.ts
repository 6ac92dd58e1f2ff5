import { InputError } from '../../common/errors.ts';
import { foldName, quote, suggestion } from '../../common/text.ts';
import { isAbstract, lineageOf, type ServiceProfile } from '../../profile/services.ts';
import { Event, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { Key, ServiceGuid } from '../../protocol/known-services.ts';
import { hasKey } from '../../protocol/service-datasets.ts';
import type { EngineExtension } from '../../responder/operations/context.ts';
import type { Responder } from '../../responder/responder.ts';
import type { Storage } from '../../store/storage.ts';
import type { StartOptions } from '../built-in-extension.ts';
import { hints } from './hints.ts';
import { metadata } from './metadata.ts';
import { clearLeftovers, type MethodHandler, plugInMethod } from './methods.ts';
import { objectOperations } from './object-operations.ts';
import { type Behaviour, Service } from './service.ts';
import { serviceOperations } from './service-operations.ts';
import { status } from './status.ts';
import { storageSettings } from './storages.ts';
import { sync } from './sync.ts';

const ringtones = (service: Service): Behaviour => ({
  populate: () => service.watch(Key.DefaultRingtone),
  check(property, handle) {
    const tone = hasKey(property, Key.DefaultRingtone) && service.responder.stores.tree.get(Number(handle));
    if (tone && tone.storage !== service.storage) throw new MtpError(Response.InvalidObjectPropValue);
  },
});

/** By the GUID of the service, or of one that it inherits from. */
const BEHAVIOURS: ReadonlyMap<string, (service: Service) => Behaviour> = new Map([
  [ServiceGuid.Status, status],
  [ServiceGuid.Hints, hints],
  [ServiceGuid.Metadata, metadata],
  [ServiceGuid.Ringtones, ringtones],
  [ServiceGuid.FullEnumSync, sync],
  [ServiceGuid.AnchorSync, sync],
]);

export class Services {
  readonly all: readonly Service[];
  readonly #responder: Responder;

  constructor(responder: Responder, profiles: readonly ServiceProfile[], places: StartOptions) {
    this.#responder = responder;
    this.all = profiles.map((profile) => {
      const lineage = [profile, ...lineageOf(profile, profiles).slice(1)] as const;
      const settings = profile.storageId === 0 ? undefined : storageSettings(lineage, places, responder);
      const service = new Service(responder, lineage, settings && responder.stores.add(settings));
      const [behaviour] = isAbstract(profile) ? [] : lineage.flatMap(({ guid }) => BEHAVIOURS.get(guid) ?? []);
      if (behaviour) service.behaviour = behaviour(service);
      return service;
    });
    for (const { formats, methods } of profiles) {
      for (const each of [...formats, ...methods])
        responder.formats.add({ playback: false, interdependencies: [], ...each });
    }
  }

  extension(): EngineExtension {
    const { operations, names } = this.#responder;
    const definitions = [...serviceOperations(this), ...objectOperations(this, operations)];
    return {
      operations: Object.fromEntries(definitions.map((each) => [names.operations.name(each.code), each])),
      onStoreChange: ({ change, origin }) => {
        for (const service of this.all) {
          service.behaviour.follow?.(change, origin);
          service.review();
        }
      },
      onPropertyChange: () => {
        for (const service of this.all) service.review();
      },
      reset: () => this.#reset(),
    };
  }

  get present(): Service[] {
    return this.all.filter(({ isPresent }) => isPresent);
  }

  require(id: number): Service {
    const service = this.present.find(({ profile }) => profile.id === id);
    if (!service) throw new MtpError(Response.InvalidServiceID);
    return service;
  }

  of(storage: Storage | undefined): Service | undefined {
    return storage && this.all.find((service) => service.storage === storage);
  }

  named(name: string): Service {
    const service = this.all.find(({ profile }) => foldName(profile.name) === foldName(name));
    if (service) return service;
    throw new InputError(
      `there is no service ${quote(name)}${suggestion(
        name,
        this.all.map(({ profile }) => profile.name),
      )}`,
    );
  }

  setPresent(service: Service, isPresent: boolean): void {
    if (service.isPresent === isPresent) return;
    service.isPresent = isPresent;
    service.owner = undefined;
    if (service.storage) service.storage.inserted = isPresent;
    this.#responder.broadcast(isPresent ? Event.ServiceAdded : Event.ServiceRemoved, [service.profile.id]);
  }

  /** Returns a function that puts back what was there. */
  implement(serviceName: string, methodName: string, handler: MethodHandler): () => void {
    const { methods, handlers, profile } = this.named(serviceName);
    if (isAbstract(profile))
      throw new InputError(`${quote(profile.name)} is abstract; implement this for a service that uses it`);
    const code = methods.find(({ name }) => foldName(name) === foldName(methodName))?.code;
    if (code === undefined)
      throw new InputError(
        `the service ${quote(profile.name)} has no method ${quote(methodName)}${suggestion(
          methodName,
          methods.map(({ name }) => name),
        )}`,
      );
    const earlier = handlers.get(code);
    handlers.set(code, plugInMethod(handler));
    return () => void (earlier ? handlers.set(code, earlier) : handlers.delete(code));
  }

  async populate(): Promise<void> {
    for (const service of this.all) {
      clearLeftovers(service);
      await service.behaviour.populate?.();
    }
  }

  async #reset(): Promise<void> {
    for (const service of this.all) {
      service.reset();
      this.setPresent(service, true);
    }
    await this.populate();
  }
}
