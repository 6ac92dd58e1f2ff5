/** What Windows would log about a device's services (events 1041 to 1064 of its MTP class driver), or refuse it for. */
import { hex, quote } from '../common/text.ts';
import { decode } from '../protocol/codec.ts';
import { Operation, operationCodes, Response } from '../protocol/codes.ts';
import { MalformedError } from '../protocol/errors.ts';
import { ServiceGuid } from '../protocol/known-services.ts';
import { keyText, ServiceFlags, ServiceInfo } from '../protocol/service-datasets.ts';
import type { FixedReply, Profile } from './profile.ts';
import { isAbstract, lineageOf, namesServiceExtension, type ServiceProfile, usedService } from './services.ts';

const NEED_SYNC: readonly string[] = [ServiceGuid.Contacts, ServiceGuid.Calendar, ServiceGuid.Tasks, ServiceGuid.Notes];
const SYNC: readonly string[] = [ServiceGuid.FullEnumSync, ServiceGuid.AnchorSync];

/** By kind, each with what must be unique about it. Formats and methods share their codes, but not their GUIDs. */
function* identities({ properties, formats, methods, events }: ServiceProfile): Generator<string> {
  for (const { code, key } of properties) yield* [`the property code ${hex(code)}`, `the property key ${keyText(key)}`];
  for (const { code, guid } of formats) yield* [`the format or method code ${hex(code)}`, `the format ${guid}`];
  for (const { code, guid } of methods) yield* [`the format or method code ${hex(code)}`, `the method ${guid}`];
  for (const { code, guid } of events) yield* [`the event code ${hex(code)}`, `the event ${guid}`];
}

const repeated = (items: readonly string[]): string[] => items.filter((item, index) => items.indexOf(item) < index);

function* mistakesOf(service: ServiceProfile, all: readonly ServiceProfile[], { formats }: Profile): Generator<string> {
  const lineage = lineageOf(service, all);
  const own = [...identities(service)];
  for (const identity of repeated(own)) yield `has ${identity} twice`;
  const inherited = new Set<string>(own);
  for (const used of lineage.slice(1)) {
    for (const identity of new Set(identities(used))) {
      if (inherited.has(identity)) yield `redefines ${identity}, which it inherits from ${quote(used.name)}`;
      inherited.add(identity);
    }
  }
  for (const guid of service.uses) {
    const used = usedService(all, guid);
    if (!used) yield `uses ${guid}, which is no service of this device`;
    else if (!isAbstract(used)) yield `uses ${quote(used.name)}, which is not abstract`;
  }
  if (!Object.values<number>(ServiceFlags).includes(service.flags))
    yield `has the flags ${service.flags}, where only 0 and 1 are known`;
  const known = [0, ...[...formats, ...lineage.flatMap((each) => each.formats)].map(({ code }) => code)];
  for (const { name, format } of service.methods)
    if (!known.includes(format)) yield `ties its method ${quote(name)} to the unknown format ${hex(format)}`;
  for (const { name, properties } of [...service.formats, ...service.methods]) {
    for (const key of repeated(properties.flatMap(({ key }) => (key ? keyText(key) : []))))
      yield `has the key ${key} twice in ${quote(name)}`;
  }
  if (NEED_SYNC.includes(service.guid) && !lineage.some(({ guid }) => SYNC.includes(guid)))
    yield 'uses neither FullEnumSync nor AnchorSync';
}

function* keysWithTwoCodes(all: readonly ServiceProfile[]): Generator<string> {
  for (const service of all) {
    const codes = new Map<string, number>();
    for (const { key, code } of lineageOf(service, all).flatMap(({ formats, methods }) =>
      [...formats, ...methods].flatMap(({ properties }) => properties),
    )) {
      const first = key && codes.get(keyText(key));
      if (key && first === undefined) codes.set(keyText(key), code);
      else if (key && first && first !== code)
        yield `the service ${quote(service.name)} maps the key ${keyText(key)} to both ${hex(first)} and ${hex(code)}`;
    }
  }
}

/** The parameter of each that asks for everything when it is 0. */
const ALL_FORMS: ReadonlyMap<number, number> = new Map([
  [Operation.GetServiceCapabilities, 1],
  [Operation.GetServicePropDesc, 1],
  [Operation.GetFormatCapabilities, 0],
]);

function mistakeInReply({ operation, params, response, data }: FixedReply): string | undefined {
  const position = ALL_FORMS.get(operation);
  if (position !== undefined && response !== Response.OK && !params[position])
    return `a <Reply> refuses the "all" form of ${operationCodes.name(operation)}`;
  try {
    if (operation === Operation.GetServiceInfo && data) decode(ServiceInfo, data);
    return undefined;
  } catch (error) {
    if (error instanceof MalformedError) return `a <Reply> holds a bad ServiceInfo: ${error.message}`;
    throw error;
  }
}

/** None of these stops the device: someone may want to see what an initiator makes of them. */
export function serviceMistakes(profile: Profile): string[] {
  const { services = [], operations, replies = [], metadata = [] } = profile;
  const unserved = metadata.length > 0 && !services.some(({ guid }) => guid === ServiceGuid.Metadata);
  const lacking = unserved
    ? ['<MetaDataInformation> needs the Metadata service; extend windows7-phone, or declare it']
    : [];
  if (services.length === 0) return lacking;
  const required = Array.from({ length: 9 }, (_, index) => Operation.GetServiceIDs + index);
  const missing = required.filter((code) => !operations.includes(code)).map((code) => operationCodes.name(code));
  const mistakes = [
    ...services.flatMap((service) =>
      [...mistakesOf(service, services, profile)].map((mistake) => `the service ${quote(service.name)} ${mistake}`),
    ),
    ...keysWithTwoCodes(services),
    ...replies.flatMap((reply) => mistakeInReply(reply) ?? []),
    ...(missing.length > 0 ? [`a device with services must list ${missing.join(', ')} in <Operations>`] : []),
    ...(namesServiceExtension(profile.vendorExtension.description)
      ? []
      : ['a device with services must name "microsoft.com/DeviceServices: 1.0;" in <VendorExtension>']),
  ];
  return [...lacking, ...[...new Set(mistakes)].map((mistake) => `Windows would complain: ${mistake}`)];
}
