/** Services as XML that xml-services.ts reads back the same. */
import { hex } from '../../../common/text.ts';
import { formatCodes } from '../../../protocol/codes.ts';
import { dataTypeCodes, sameValue } from '../../../protocol/data-types.ts';
import { type KeyedPropDesc, keyText, ServiceFlags, Usage } from '../../../protocol/service-datasets.ts';
import { formatValue } from '../../../protocol/value-text.ts';
import type { MetadataCab, ServiceFormat, ServiceMethod, ServiceProfile, ServiceProperty } from '../../services.ts';
import { firstAllowed } from '../read/properties.ts';
import { element, group, type Lines } from './markup.ts';
import { writeForm, writeObjectProperty } from './properties.ts';

const nameOf = (names: Readonly<Record<string, number>>, value: number): string | number =>
  Object.keys(names)
    .find((name) => names[name] === value)
    ?.toLowerCase() ?? value;

const writeProperty = ({ code, key, name, type, writable, form, value }: ServiceProperty): Lines =>
  element(
    'Property',
    {
      code: hex(code),
      key: keyText(key),
      name,
      type: dataTypeCodes.name(type),
      writable: writable ? 1 : undefined,
      value: sameValue(value, firstAllowed(form, type)) ? undefined : formatValue(value),
    },
    form.kind === 'none' ? [] : writeForm(form, type),
  );

function writeKeyed(description: KeyedPropDesc): Lines {
  const { key, name, usage, position, writable } = description;
  const label = key && { key: keyText(key), name };
  if (usage === undefined) return writeObjectProperty(description, 'ObjectProperty', label);
  return writeObjectProperty(description, 'Parameter', {
    ...label,
    usage: nameOf(Usage, usage),
    position,
    writable: Number(writable),
  });
}

const writeFormat = ({ code, name, guid, base, mimeType, properties, interdependencies }: ServiceFormat): Lines =>
  element(
    'Format',
    { code: hex(code), name, guid, base: base ? formatCodes.name(base) : undefined, mimeType: mimeType || undefined },
    [
      ...properties.flatMap(writeKeyed),
      ...interdependencies.flatMap((each) => element('Interdependency', {}, each.flatMap(writeKeyed))),
    ],
  );

const writeMethod = ({ code, name, guid, format, properties }: ServiceMethod): Lines =>
  element(
    'Method',
    { code: hex(code), name, guid, format: format ? hex(format) : undefined },
    properties.flatMap(writeKeyed),
  );

function writeService(service: ServiceProfile): Lines {
  const { name, id, guid, persistentId, version, flags, baseId, storageId, uses, data } = service;
  const attributes = {
    name,
    id: hex(id),
    guid,
    persistentId: persistentId === guid ? undefined : persistentId,
    version,
    flags: flags === ServiceFlags.Standard ? undefined : nameOf(ServiceFlags, flags),
    baseId: baseId ? hex(baseId) : undefined,
    storageId: hex(storageId, 8),
    uses: uses.join(' ') || undefined,
  };
  return element('Service', attributes, [
    ...service.properties.flatMap(writeProperty),
    ...service.inheritedValues.flatMap(({ code, value }) =>
      element('Value', { property: hex(code), value: formatValue(value) }),
    ),
    ...service.formats.flatMap(writeFormat),
    ...service.methods.flatMap(writeMethod),
    ...service.events.flatMap((event) => element('Event', { ...event, code: hex(event.code) })),
    ...(data.length > 0 ? element('Data', { value: Buffer.from(data).toString('hex') }) : []),
  ]);
}

const writeCab = ({ file, locale, isDefault, guid }: MetadataCab): Lines =>
  element('CabFileInfo', { Name: file, Locale: locale, Default: Number(isDefault), Guid: `{${guid}}` });

export const writeServices = (
  services: readonly ServiceProfile[] = [],
  metadata: readonly MetadataCab[] = [],
): Lines => [
  ...group('Services', {}, services.flatMap(writeService)),
  ...group('MetaDataInformation', {}, metadata.flatMap(writeCab)),
];
