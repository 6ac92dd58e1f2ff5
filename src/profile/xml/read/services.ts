/** Reads <Services> and <MetaDataInformation>, as docs/services.md describes them. */
import { existsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../../../common/errors.ts';
import { parseFlag, parseInteger, splitList } from '../../../common/parse.ts';
import { foldName, printable, quote, suggestion } from '../../../common/text.ts';
import { NO_BYTES } from '../../../protocol/bytes.ts';
import { eventCodes, formatCodes } from '../../../protocol/codes.ts';
import { NO_FORM } from '../../../protocol/forms.ts';
import { isGuid } from '../../../protocol/guid.ts';
import { ServiceGuid } from '../../../protocol/known-services.ts';
import { type KeyedPropDesc, ServiceFlags, Usage } from '../../../protocol/service-datasets.ts';
import { parseGuidText, parseString, parseValue } from '../../../protocol/value-text.ts';
import {
  findServiceProperty,
  freeStorageId,
  isAbstract,
  lineageOf,
  type MetadataCab,
  type ServiceFormat,
  type ServiceMethod,
  type ServiceProfile,
  type ServiceProperty,
} from '../../services.ts';
import { resolveUserPath } from '../../user-path.ts';
import type { XmlElement } from '../element.ts';
import { merge, modeOf, namedNumber, type PropertySets, parseBytes, readProperties } from './lists.ts';
import { firstAllowed, keyReader, parseDataType, readObjectForm, readObjectProperty } from './properties.ts';

const DEFAULT_VERSION = 100;
const UNSTATED = -1;
export const MAX_CAB_SIZE = 64 * 1024 * 1024;

const code16 = (text: string): number => parseInteger(text, 1, 0xffff);
const formatCode = (text: string): number => (text.trim() === '0' ? 0 : formatCodes.parse(text));

function parseName(text: string): string {
  if (text.trim() === '') throw new InputError('is empty');
  return parseString(text);
}

function readServiceProperty(element: XmlElement): ServiceProperty {
  const type = element.required('type', parseDataType);
  const form = readObjectForm(element, type) ?? NO_FORM;
  return {
    code: element.required('code', code16),
    key: element.required('key', keyReader(element)),
    name: element.required('name', parseString),
    type,
    writable: element.optional('writable', parseFlag) ?? false,
    form,
    value: element.optional('value', (text) => parseValue(type, text)) ?? firstAllowed(form, type),
  };
}

const readNamed = (element: XmlElement): { guid: string; name: string } => ({
  guid: element.required('guid', parseGuidText),
  name: element.required('name', parseString),
});

const readFormat = (element: XmlElement, sets: PropertySets): ServiceFormat => ({
  code: element.required('code', (text) => formatCodes.parse(text)),
  ...readNamed(element),
  base: element.optional('base', formatCode) ?? 0,
  mimeType: element.optional('mimeType', parseString) ?? '',
  properties: readProperties(element, sets),
  interdependencies: element.children('Interdependency').map((group) => readProperties(group, sets)),
});

function readParameter(element: XmlElement, index: number): KeyedPropDesc {
  const usage = element.optional('usage', namedNumber(Usage, 0xff)) ?? Usage.In;
  return {
    ...readObjectProperty(element),
    key: element.required('key', keyReader(element)),
    writable: element.optional('writable', parseFlag) ?? usage !== Usage.Out,
    usage,
    position: element.optional('position', (text) => parseInteger(text, 0, 0xff)) ?? index + 1,
  };
}

function readMethod(element: XmlElement, sets: PropertySets): ServiceMethod {
  const parameters = element.children('Parameter');
  const own = element
    .children('ObjectProperty', 'Parameter')
    .map((each) => (each.is('Parameter') ? readParameter(each, parameters.indexOf(each)) : readObjectProperty(each)));
  return {
    code: element.required('code', (text) => formatCodes.parse(text)),
    ...readNamed(element),
    format: element.optional('format', formatCode) ?? 0,
    properties: readProperties(element, sets, [], own),
  };
}

function requireNamed(all: readonly ServiceProfile[], name: string): ServiceProfile {
  const service = all.find((each) => foldName(each.name) === foldName(name));
  if (service) return service;
  throw new InputError(
    `${quote(name)} names no earlier <Service>${suggestion(
      name,
      all.map((each) => each.name),
    )}`,
  );
}

/** An element that names an inherited service changes only what it states. */
function readService(
  element: XmlElement,
  base: ServiceProfile | undefined,
  earlier: readonly ServiceProfile[],
  sets: PropertySets,
): ServiceProfile {
  const name = element.required('name', parseName);
  // One with no keys to put in it may still state it.
  element.optional('namespace', parseGuidText);
  const known = Object.entries(ServiceGuid).find(([each]) => foldName(each) === foldName(name))?.[1];
  const guid =
    element.optional('guid', parseGuidText) ?? base?.guid ?? known ?? element.required('guid', parseGuidText);
  const parseId = (text: string): number => parseInteger(text, 1);
  const uses = (text: string): string[] =>
    splitList(text).map((each) => (isGuid(each) ? parseGuidText(each) : requireNamed(earlier, each).persistentId));
  // A code that is given twice stays, so that a device that Windows complains of can be described.
  const added = <Item extends { readonly code: number }>(
    inherited: readonly Item[] | undefined,
    own: Item[],
  ): readonly Item[] => (inherited ? merge(inherited, own) : own);
  return {
    id: element.optional('id', parseId) ?? base?.id ?? element.required('id', parseId),
    storageId:
      element.optional('storageId', (text) => parseInteger(text, 0, 0xffff_fffe)) ?? (base?.storageId || UNSTATED),
    persistentId: element.optional('persistentId', parseGuidText) ?? base?.persistentId ?? guid,
    version: element.optional('version', parseInteger) ?? base?.version ?? DEFAULT_VERSION,
    guid,
    name: base?.name ?? name,
    flags: element.optional('flags', namedNumber(ServiceFlags, 0xffff_ffff)) ?? base?.flags ?? ServiceFlags.Standard,
    baseId: element.optional('baseId', parseInteger) ?? base?.baseId ?? 0,
    uses: element.optional('uses', uses) ?? base?.uses ?? [],
    properties: added(base?.properties, element.children('Property').map(readServiceProperty)),
    inheritedValues: base?.inheritedValues ?? [],
    formats: added(
      base?.formats,
      element.children('Format').map((each) => readFormat(each, sets)),
    ),
    methods: added(
      base?.methods,
      element.children('Method').map((each) => readMethod(each, sets)),
    ),
    events: added(
      base?.events,
      element
        .children('Event')
        .map((each) => ({ code: each.required('code', (text) => eventCodes.parse(text)), ...readNamed(each) })),
    ),
    data: element.child('Data')?.value(parseBytes) ?? base?.data ?? NO_BYTES,
  };
}

/** A service that has objects needs a storage, and a method is invoked through an object. */
function withStorage(service: ServiceProfile, all: readonly ServiceProfile[]): ServiceProfile {
  if (service.storageId !== UNSTATED) return service;
  const hasObjects =
    !isAbstract(service) && lineageOf(service, all).some(({ formats, methods }) => formats.length + methods.length > 0);
  const taken = all.map(({ storageId }) => storageId);
  return { ...service, storageId: hasObjects ? freeStorageId(service, taken) : 0 };
}

function withValues(service: ServiceProfile, element: XmlElement, all: readonly ServiceProfile[]): ServiceProfile {
  const properties = lineageOf(service, all).flatMap((each) => each.properties);
  const stated = element.children('Value').map((each) => {
    const { code, type } = each.required('property', (text) => findServiceProperty(service.name, properties, text));
    return { code, value: each.value((text) => parseValue(type, text)) };
  });
  const isOwn = ({ code }: { readonly code: number }): boolean => service.properties.some((own) => own.code === code);
  return {
    ...service,
    properties: service.properties.map((own) => ({ ...own, ...stated.findLast(({ code }) => code === own.code) })),
    inheritedValues: merge(
      service.inheritedValues,
      stated.filter((each) => !isOwn(each)),
    ),
  };
}

/** In two passes, since a service may use a later one. Two in one list may share a name, as on a real device. */
function addServices(before: readonly ServiceProfile[], list: XmlElement, sets: PropertySets): ServiceProfile[] {
  const all = [...before];
  const placed = list.children('Service').map((element) => {
    const name = element.required('name', parseName);
    const inherited = before.findIndex((each) => foldName(each.name) === foldName(name));
    const index = inherited < 0 ? all.length : inherited;
    all[index] = readService(element, all[index], all, sets);
    return { element, index };
  });
  for (const { element, index } of placed) {
    const service = withValues(withStorage(all[index] as ServiceProfile, all), element, all);
    all[index] = service;
    for (const field of ['id', 'storageId'] as const) {
      const twin = all.find(
        (each, at) => (at < index || at < before.length) && at !== index && each[field] === service[field],
      );
      if (twin && service[field] !== 0) throw element.error(`has the same ${field} as ${quote(twin.name)}; change one`);
    }
  }
  return all;
}

export function readServices(
  root: XmlElement,
  inherited: readonly ServiceProfile[],
  sets: PropertySets,
): readonly ServiceProfile[] {
  let all = inherited;
  for (const list of root.children('Services')) {
    const mode = modeOf(list);
    if (mode === 'remove') {
      const removed = list.list((name) => requireNamed(all, name));
      all = all.filter((service) => !removed.includes(service));
    } else all = addServices(mode === 'add' ? all : [], list, sets);
  }
  return all;
}

function readCab(element: XmlElement): MetadataCab {
  const file = element.required('Name', (name) => {
    const path = resolveUserPath(dirname(element.place.file), name);
    const stats = existsSync(path) ? statSync(path) : undefined;
    if (!stats?.isFile()) throw new InputError(`${quote(name)} is not a file (looked in ${printable(path)})`);
    if (stats.size > MAX_CAB_SIZE)
      throw new InputError(`${quote(name)} is larger than 64 MiB, which no metadata package is`);
    return path;
  });
  return {
    name: basename(file),
    file,
    locale: element.optional('Locale', parseString) ?? '',
    isDefault: element.optional('Default', parseFlag) ?? false,
    guid: element.required('Guid', parseGuidText),
  };
}

export function readMetadata(root: XmlElement): readonly MetadataCab[] | undefined {
  const elements = root.child('MetaDataInformation')?.children('CabFileInfo');
  const cabs = elements?.map(readCab);
  for (const [index, cab] of cabs?.entries() ?? []) {
    const earlier = cabs?.slice(0, index) ?? [];
    if (earlier.some(({ name }) => name === cab.name))
      throw elements?.[index]?.error('has the same Name as an earlier one; keep one');
    if (cab.isDefault && earlier.some(({ isDefault }) => isDefault))
      throw elements?.[index]?.error('is a second default; keep one');
  }
  return cabs;
}
