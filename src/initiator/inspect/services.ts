/** A device's services, without the values that a twin works out for itself. */
import { hex } from '../../common/text.ts';
import {
  freeStorageId,
  impliedSyncValues,
  isAbstract,
  lineageOf,
  type ServiceProfile,
  type ServiceProperty,
} from '../../profile/services.ts';
import { firstAllowed } from '../../profile/xml/read/properties.ts';
import { NO_BYTES } from '../../protocol/bytes.ts';
import { type Codec, decode } from '../../protocol/codec.ts';
import { Operation } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import { DataType, fitValue, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import { NO_FORM } from '../../protocol/forms.ts';
import { NO_GUID } from '../../protocol/guid.ts';
import { ContentType, Key, ServiceGuid } from '../../protocol/known-services.ts';
import {
  CapabilityList,
  Hint,
  hasKey,
  ServiceIds,
  ServiceInfo,
  ServicePropDescs,
  ServicePropList,
} from '../../protocol/service-datasets.ts';
import type { Interview } from './interview.ts';

export interface ServiceOptions {
  readonly ask: Interview['ask'];
  each<Item>(ids: readonly number[], read: (id: number) => Promise<Item>): Promise<Item[]>;
  note(text: string): void;
  /** Of the ordinary storages. */
  readonly storageIds: readonly number[];
  readonly hasBatteryLevel: boolean;
}

interface Coded {
  readonly code: number;
}

const withCode = <Entry extends Coded>(entries: readonly Entry[], code: number): Entry | undefined =>
  entries.find((entry) => entry.code === code);

const HINT_SIZE = 20;

const DERIVED = [
  Key.StorageCapacity,
  Key.StorageFreeSpace,
  Key.DefaultRingtone,
  Key.FullEnumKnowledgeObjectID,
  Key.AnchorKnowledgeObjectID,
  Key.AnchorCurrentAnchor,
];

/** Keeps the place of a service that does not describe itself, so that the twin lists it too. */
const undescribed = (id: number): ServiceInfo => ({
  id,
  storageId: 0,
  persistentId: NO_GUID,
  version: 0,
  guid: NO_GUID,
  name: '',
  flags: 0,
  baseId: 0,
  uses: [],
  properties: [],
  formats: [],
  methods: [],
  events: [],
  data: NO_BYTES,
});

/** In this layout the block holds handles, and a twin fills in its own. */
function holdsFolders({ guid, data }: ServiceInfo): boolean {
  if (guid !== ServiceGuid.Hints || data.length % HINT_SIZE !== 0) return false;
  const types: readonly string[] = Object.values(ContentType);
  return Array.from({ length: data.length / HINT_SIZE }, (_, index) => data.subarray(index * HINT_SIZE)).every((rest) =>
    types.includes(decode(Hint, rest.subarray(0, HINT_SIZE)).contentType),
  );
}

/** Asks for all, and then one by one for those that are missing. */
async function gather<Entry extends Coded>(
  { ask }: ServiceOptions,
  codec: Codec<readonly Entry[]>,
  operation: number,
  id: number,
  wanted: readonly Coded[],
): Promise<Entry[]> {
  const entries = wanted.length > 0 ? [...((await ask(codec, operation, id, 0)) ?? [])] : [];
  for (const { code } of wanted)
    if (!withCode(entries, code)) entries.push(...((await ask(codec, operation, id, code)) ?? []));
  return entries;
}

async function describe(id: number, options: ServiceOptions): Promise<ServiceProfile> {
  const info = (await options.ask(ServiceInfo, Operation.GetServiceInfo, id)) ?? undescribed(id);
  // A code of 0 asks for all, so it can be nothing's own.
  const declared = info.properties.filter(({ code }) => code !== 0);
  const descriptions = await gather(options, ServicePropDescs, Operation.GetServicePropDesc, id, declared);
  const capabilities = await gather(options, CapabilityList, Operation.GetServiceCapabilities, id, [
    ...info.formats,
    ...info.methods,
  ]);
  const values = await gather(options, ServicePropList, Operation.GetServicePropList, id, declared);
  const properties = declared.map((entry): ServiceProperty => {
    const [described, given] = [withCode(descriptions, entry.code), withCode(values, entry.code)];
    if (!described) options.note("A service property with no description is read-only, and has its value's type.");
    const { type, writable, form } = described ?? {
      type: given?.type ?? DataType.UINT32,
      writable: false,
      form: NO_FORM,
    };
    const property = { ...entry, type, writable, form, value: firstAllowed(form, type) };
    return { ...property, value: lastingValue(property, given?.value, info, options) };
  });
  if (info.guid === ServiceGuid.Metadata)
    options.note('Metadata packages are not downloaded; name yours in <MetaDataInformation>.');
  return {
    ...info,
    id,
    name: info.name.trim() === '' ? `Service${hex(id)}` : info.name,
    properties,
    inheritedValues: [],
    formats: info.formats.map((format) => ({
      properties: [],
      interdependencies: [],
      ...withCode(capabilities, format.code),
      ...format,
    })),
    methods: info.methods.map((method) => ({
      ...method,
      properties: withCode(capabilities, method.code)?.properties ?? [],
    })),
    data: holdsFolders(info) ? NO_BYTES : info.data,
  };
}

/** What the property already has, if the value that the device gave is one that a twin arrives at by itself. */
function lastingValue(
  property: ServiceProperty,
  given: PropertyValue | undefined,
  service: ServiceInfo,
  { hasBatteryLevel }: ServiceOptions,
): PropertyValue {
  const value = given === undefined ? undefined : fitValue(property.type, given);
  if (value === undefined || property.form.kind === 'objectId' || hasKey(property, ...DERIVED)) return property.value;
  if (hasBatteryLevel && hasKey(property, Key.BatteryLife)) return property.value;
  const implied = isAbstract(service) ? [] : impliedSyncValues(service);
  const isImplied = implied.some(([key, each]) => hasKey(property, key) && sameValue(each, value));
  return isImplied ? firstAllowed(property.form, property.type) : value;
}

async function withInheritedValues(
  service: ServiceProfile,
  all: readonly ServiceProfile[],
  options: ServiceOptions,
): Promise<ServiceProfile> {
  const inherited = lineageOf(service, all)
    .slice(1)
    .flatMap(({ properties }) => properties)
    .filter(({ code }) => !withCode(service.properties, code));
  const values = await gather(options, ServicePropList, Operation.GetServicePropList, service.id, inherited);
  const inheritedValues = inherited.flatMap((property) => {
    const value = lastingValue(property, withCode(values, property.code)?.value, service, options);
    return sameValue(value, property.value) ? [] : [{ code: property.code, value }];
  });
  return { ...service, inheritedValues };
}

export async function readServices(options: ServiceOptions): Promise<ServiceProfile[]> {
  const listed = (await options.ask(ServiceIds, Operation.GetServiceIDs)) ?? [];
  const ids = [...new Set(listed)].filter((id) => id !== 0);
  if (ids.length < listed.length) options.note('A service whose ID is 0 or is used twice is left out.');
  const described = await options.each(ids, (id) => describe(id, options));
  const taken = [ALL, ...options.storageIds];
  const services: ServiceProfile[] = [];
  for (const service of described) {
    const isShared = taken.includes(service.storageId);
    if (isShared) options.note('A service whose storage ID is not its alone gets another.');
    const storageId = isShared
      ? freeStorageId(service, [...taken, ...described.map((each) => each.storageId)])
      : service.storageId;
    if (storageId !== 0) taken.push(storageId);
    services.push(await withInheritedValues({ ...service, storageId }, described, options));
  }
  return services;
}
