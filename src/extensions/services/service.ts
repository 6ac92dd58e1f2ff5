import { hex } from '../../common/text.ts';
import {
  isAbstract,
  propertiesOf,
  type ServiceFormat,
  type ServiceMethod,
  type ServiceProfile,
  type ServiceProperty,
} from '../../profile/services.ts';
import { Event, Response } from '../../protocol/codes.ts';
import { fitValue, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import { hasKey, type KeyedPropDesc, type PropertyKey, type ServiceInfo } from '../../protocol/service-datasets.ts';
import { storedValue } from '../../responder/objects/object-changes.ts';
import type { Responder } from '../../responder/responder.ts';
import type { Session } from '../../responder/session.ts';
import { restoreValues, saveValue } from '../../store/persistence/saved-values.ts';
import type { Storage } from '../../store/storage.ts';
import type { Stores } from '../../store/stores.ts';
import type { Change, Origin } from '../../store/tree/changes.ts';
import type { StoreObject, TypedValue } from '../../store/tree/store-object.ts';
import type { Invocation } from './methods.ts';

/** A value that follows from the device, unless someone has set another. */
export interface Derivation {
  get(): PropertyValue;
  /** Changes the underlying device value, instead of overriding the derived one. */
  set?(value: PropertyValue): void;
}

/** What a kind of service does beyond holding values and objects. */
export interface Behaviour {
  /** Runs at the start, and after a reset. */
  populate?(): void | Promise<void>;
  /** Any object or storage of the device has changed. */
  follow?(change: Change, origin: Origin): void;
  /** Throws an MtpError for a value that the description allows and the service does not. */
  check?(property: ServiceProperty, value: PropertyValue): void;
  dataBlock?(): Uint8Array;
}

/** An object's properties by their codes, of those keys that its format has. */
export function keyedValues(
  descriptions: readonly KeyedPropDesc[],
  values: readonly (readonly [PropertyKey, PropertyValue])[],
  stores: Stores,
): Map<number, TypedValue> {
  return new Map(
    values.flatMap(([key, given]) => {
      const description = descriptions.find((each) => hasKey(each, key));
      const value = description && fitValue(description.type, given);
      return description && value !== undefined
        ? [[description.code, storedValue(description, { type: description.type, value }, stores)]]
        : [];
    }),
  );
}

/** One running service. It has its own values for the properties that it inherits. */
export class Service {
  readonly responder: Responder;
  readonly profile: ServiceProfile;
  readonly storage: Storage | undefined;
  readonly lineage: readonly ServiceProfile[];
  readonly properties: readonly ServiceProperty[];
  readonly formats: readonly ServiceFormat[];
  readonly methods: readonly ServiceMethod[];
  /** By the method's code. */
  readonly handlers = new Map<number, (invocation: Invocation) => void | Promise<void>>();
  behaviour: Behaviour = {};
  isPresent = true;
  /** The session between its BeginSync and its EndSync. */
  owner: Session | undefined;
  readonly #values: Map<number, TypedValue>;
  readonly #derivations = new Map<number, Derivation>();
  /** The last value reported to initiators, for each property that can change by itself. */
  readonly #told = new Map<number, PropertyValue>();
  #lastNumber = 0;

  constructor(
    responder: Responder,
    lineage: readonly [ServiceProfile, ...ServiceProfile[]],
    storage: Storage | undefined,
  ) {
    this.responder = responder;
    this.profile = lineage[0];
    this.storage = storage;
    this.lineage = lineage;
    this.properties = propertiesOf(lineage);
    this.formats = lineage.flatMap(({ formats }) => formats);
    this.methods = lineage.flatMap(({ methods }) => methods);
    const saved = restoreValues(responder.state.sections().get(this.section) ?? []);
    if (!saved) throw responder.state.damaged(`a property of the service ${this.profile.name} is unreadable`);
    this.#values = saved;
  }

  /** Its name in the saved state. */
  get section(): string {
    return `service:${this.profile.persistentId}:${this.profile.id}`;
  }

  info(): ServiceInfo {
    return { ...this.profile, data: this.behaviour.dataBlock?.() ?? this.profile.data };
  }

  property(code: number): ServiceProperty {
    const property = this.properties.find((each) => each.code === code);
    if (!property) throw new MtpError(Response.InvalidServicePropCode);
    return property;
  }

  /** Does nothing if the profile leaves the property out. */
  derive(key: PropertyKey, derivation: (property: ServiceProperty) => Derivation): void {
    const property = this.properties.find((each) => hasKey(each, key));
    if (property) this.#derivations.set(property.code, derivation(property));
  }

  value({ code, type, form, value: initial }: ServiceProperty): PropertyValue {
    const stored = this.#values.get(code)?.value;
    if (form.kind === 'objectId' && typeof stored === 'bigint')
      return this.responder.stores.tree.catalog.find(stored)?.handle ?? 0;
    const value = stored ?? this.#derivations.get(code)?.get();
    return (value === undefined ? undefined : fitValue(type, value)) ?? initial;
  }

  /** Undefined puts back what it started with. Whether its form allows the value is for the caller to decide. */
  set(property: ServiceProperty, value: PropertyValue | undefined, origin: Origin): void {
    const { code, type, writable } = property;
    const { stores, state } = this.responder;
    if (isAbstract(this.profile)) throw new MtpError(Response.AccessDenied);
    const stored = value === undefined ? undefined : storedValue(property, { type, value }, stores);
    if (value !== undefined) this.behaviour.check?.(property, value);
    const before = this.value(property);
    const source = this.#derivations.get(code);
    if (stored && source?.set) source.set(stored.value);
    else if (stored) this.#values.set(code, stored);
    else this.#values.delete(code);
    // A property that only the device's owner can set is a passing state, such as missed calls, and is not saved.
    if (writable) state.set(this.section, hex(code), stored ? saveValue(stored) : null);
    if (!this.#told.has(code)) this.#told.set(code, before);
    this.review(origin);
  }

  /** Reports every later change of this property, whatever causes it. */
  watch(key: PropertyKey): void {
    for (const property of this.properties)
      if (hasKey(property, key)) this.#told.set(property.code, this.value(property));
  }

  /** Sends ServicePropChanged for each value that has changed. */
  review(origin?: Origin): void {
    for (const [code, before] of this.#told) {
      const now = this.value(this.property(code));
      if (sameValue(before, now)) continue;
      this.#told.set(code, now);
      if (this.isPresent) this.responder.broadcast(Event.ServicePropChanged, [this.profile.id, code], origin);
    }
  }

  /** Restores the initial state, except for what has been saved. */
  reset(): void {
    this.owner = undefined;
    this.#lastNumber = 0;
    const kept = ({ writable }: ServiceProperty): boolean => writable && this.responder.state.isSaving;
    for (const property of this.properties)
      if (this.#values.has(property.code) && !kept(property)) this.set(property, undefined, undefined);
  }

  /** Everything on its storage. */
  objects(): StoreObject[] {
    return this.storage ? this.responder.stores.descendants(this.storage.root) : [];
  }

  formatCode(guid: string): number | undefined {
    return this.formats.find((format) => format.guid === guid)?.code;
  }

  /** For an object that was given no file name, as most of a service's are not. */
  freeName(stem: string): string {
    const taken = this.storage && this.responder.stores.tree.children(this.storage.root);
    const name = `${stem.replace(/\W/g, '').slice(0, 64)}-`;
    do this.#lastNumber++;
    while (taken?.has(name + this.#lastNumber));
    return name + this.#lastNumber;
  }
}
