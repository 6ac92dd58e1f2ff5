/** A device service as a profile declares it. */
import { InputError } from '../common/errors.ts';
import { foldName, quote, suggestion } from '../common/text.ts';
import { encode } from '../protocol/codec.ts';
import type { PropertyValue } from '../protocol/data-types.ts';
import { guidNumber, NO_GUID } from '../protocol/guid.ts';
import { Key, KNOWLEDGE_FORMATS } from '../protocol/known-services.ts';
import {
  type KeyedPropDesc,
  type PropertyKey,
  ServiceFlags,
  type ServiceInfo,
  type ServicePropDesc,
  VersionProps,
} from '../protocol/service-datasets.ts';

type Entry<List extends keyof ServiceInfo> = ServiceInfo[List] extends readonly (infer Item)[] ? Item : never;

export interface ServiceProperty extends Entry<'properties'>, ServicePropDesc {
  /** What it starts with. */
  readonly value: PropertyValue;
}

export interface ServiceFormat extends Entry<'formats'> {
  readonly properties: readonly KeyedPropDesc[];
  readonly interdependencies: readonly (readonly KeyedPropDesc[])[];
}

export interface ServiceMethod extends Entry<'methods'> {
  /** Its parameters, and whatever else its object has. */
  readonly properties: readonly KeyedPropDesc[];
}

export interface ServiceProfile extends ServiceInfo {
  readonly properties: readonly ServiceProperty[];
  /** Where an inherited property starts with another value than the abstract service gives it. */
  readonly inheritedValues: readonly Pick<ServiceProperty, 'code' | 'value'>[];
  readonly formats: readonly ServiceFormat[];
  readonly methods: readonly ServiceMethod[];
}

/** A package that the Device Metadata service serves. */
export interface MetadataCab {
  readonly name: string;
  /** Where its bytes are. */
  readonly file: string;
  readonly locale: string;
  readonly isDefault: boolean;
  readonly guid: string;
}

export const isAbstract = ({ flags }: ServiceInfo): boolean => flags === ServiceFlags.Abstract;

/** Whether `uses` names a service by its GUID or by its persistent ID is not known, so either will do. */
export const usedService = (all: readonly ServiceProfile[], guid: string): ServiceProfile | undefined =>
  all.find(({ persistentId }) => persistentId === guid) ?? all.find((each) => each.guid === guid);

/** The service, and then every abstract one that it inherits from, at any remove. */
export function lineageOf(service: ServiceProfile, all: readonly ServiceProfile[]): ServiceProfile[] {
  const lineage = new Set([service]);
  for (const { uses } of lineage) {
    for (const used of uses.map((guid) => usedService(all, guid))) if (used && isAbstract(used)) lineage.add(used);
  }
  return [...lineage];
}

/** Its own properties and those that it inherits, each with the value that it starts with in this service. */
export const propertiesOf = ([service, ...used]: readonly ServiceProfile[]): ServiceProperty[] => [
  ...(service?.properties ?? []),
  ...used
    .flatMap(({ properties }) => properties)
    .map((property) => ({ ...property, ...service?.inheritedValues.find(({ code }) => code === property.code) })),
];

/** Unless the profile says otherwise, a service syncs its first format, and an item's version is its DateModified. */
export function impliedSyncValues({ formats }: ServiceInfo): [PropertyKey, PropertyValue][] {
  const itemFormat = formats.find(({ guid }) => !KNOWLEDGE_FORMATS.includes(guid));
  const oneRuleForAll = encode(VersionProps, [{ unit: { namespace: NO_GUID, id: 0 }, properties: [Key.DateModified] }]);
  return [
    [Key.SyncFormat, guidNumber(itemFormat?.guid ?? NO_GUID)],
    [Key.FullEnumVersionProps, oneRuleForAll],
    [Key.AnchorVersionProps, oneRuleForAll],
  ];
}

/** By its name or its code. */
export function findServiceProperty(service: string, all: readonly ServiceProperty[], text: string): ServiceProperty {
  const found = all.find(({ name, code }) => foldName(name) === foldName(text) || code === Number(text));
  if (found) return found;
  const names = all.map(({ name }) => name);
  throw new InputError(`the service ${quote(service)} has no property ${quote(text)}${suggestion(text, names)}`);
}

/** It follows from the service's ID, so that saved objects stay with their service when others come and go. */
export function freeStorageId({ id }: ServiceInfo, taken: readonly number[]): number {
  let storageId = (0x1000 + (id % 0x1000)) * 0x1_0000 + 1;
  while (taken.includes(storageId)) storageId += 0x1_0000;
  return storageId;
}

/** Other vendors use the extension's operation codes too. Devices vary the letter case of its name. */
export const namesServiceExtension = (description: string): boolean =>
  /microsoft\.com\/DeviceServices/i.test(description);
