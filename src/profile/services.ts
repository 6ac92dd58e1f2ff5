/** A device service as a profile declares it. */
import type { PropertyValue } from '../protocol/data-types.ts';
import {
  type KeyedPropDesc,
  ServiceFlags,
  type ServiceInfo,
  type ServicePropDesc,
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
