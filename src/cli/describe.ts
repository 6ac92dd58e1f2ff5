/** A resolved device, for people and for scripts. */
import { formatSize } from '../common/parse.ts';
import { hex, printable } from '../common/text.ts';
import type { Settings } from '../device/settings.ts';
import { isImplemented } from '../extensions/index.ts';
import { shownPath } from '../profile/load-profile.ts';
import { countOf } from '../profile/name-pattern.ts';
import { type Profile, usbId } from '../profile/profile.ts';
import type { StoreSettings } from '../profile/store-settings.ts';
import type { View } from '../protocol/codec.ts';
import { devicePropertyCodes, eventCodes, formatCodes, operationCodes } from '../protocol/codes.ts';
import { DevicePropDesc, InterdependentPropDesc, ObjectPropDesc } from '../protocol/datasets.ts';
import { ServiceInfo } from '../protocol/service-datasets.ts';

const generatedCount = ({ seeds }: StoreSettings): number =>
  seeds.reduce((total, { path }) => total + countOf(path), 0);

const unhandled = (profile: Profile): string[] =>
  profile.operations
    .filter((code) => !isImplemented(code, profile) && !profile.replies?.some(({ operation }) => operation === code))
    .map((code) => operationCodes.name(code));

export function describeStore(store: StoreSettings): string {
  const { id, description, root, mode, capacity } = store;
  const details = [
    mode,
    capacity !== undefined && formatSize(capacity),
    store.seeds.length > 0 && `${generatedCount(store)} generated`,
  ];
  return `${hex(id, 8)} "${description}": ${root === undefined ? 'no folder' : shownPath(root)} (${details.filter(Boolean).join(', ')})`;
}

const WIDTH = 100;

export function row(label: string, text: string): string {
  const indent = 19;
  const lines = printable(text).match(new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?= |$)|\\S+`, 'g')) ?? ['none'];
  return label.padEnd(indent) + lines.join(`\n${' '.repeat(indent)}`);
}

export function describeDevice({ profile, stores, transports }: Settings): string {
  const { vendorExtension } = profile;
  return [
    row('Profile', profile.name),
    row('Manufacturer', profile.manufacturer),
    row('Model', profile.model),
    row('Version', profile.deviceVersion),
    row('Serial number', profile.serialNumber),
    row('Extension', `${hex(vendorExtension.id, 8)} ${vendorExtension.description}`),
    row('USB', `${usbId(profile)}, ${profile.usb.speed} speed`),
    row('Transports', transports.join(', ')),
    ...stores.map((store) => 'Store'.padEnd(19) + printable(describeStore(store))),
    ...(profile.services ? [row('Services', profile.services.map(({ name }) => name).join(' '))] : []),
    row('Quirks', profile.quirks.join(' ')),
    ...(profile.faults ?? []).map((rule) => row('Fault', rule)),
    row('Operations', profile.operations.map((code) => operationCodes.name(code)).join(' ')),
    ...(unhandled(profile).length > 0
      ? [row('With no handler', `${unhandled(profile).join(' ')} (answered Operation_Not_Supported)`)]
      : []),
    row('Events', profile.events.map((code) => eventCodes.name(code)).join(' ')),
    row('Formats', profile.formats.map(({ code }) => formatCodes.name(code)).join(' ')),
    row('Capture formats', profile.captureFormats.map((code) => formatCodes.name(code)).join(' ')),
    row('Device properties', profile.deviceProperties.map(({ code }) => devicePropertyCodes.name(code)).join(' ')),
  ].join('\n');
}

const storeView = (store: StoreSettings): View => ({
  id: hex(store.id, 8),
  description: store.description,
  root: store.root ?? null,
  mode: store.mode,
  capacity: store.capacity ?? null,
  storageType: store.type,
  filesystemType: store.filesystem,
  accessCapability: store.access,
  allowFormat: store.allowFormat,
  generated: generatedCount(store),
});

export function deviceView({ profile, stores, transports, config, usb: usbOptions }: Settings): Record<string, View> {
  const { manufacturer, model, deviceVersion, serialNumber, standardVersion, functionalMode, vendorExtension, usb } =
    profile;
  return {
    profile: profile.name,
    ...{ manufacturer, model, deviceVersion, serialNumber, standardVersion, functionalMode, vendorExtension },
    usb: {
      id: usbId(profile),
      release: hex(usb.release),
      speed: usb.speed,
      manufacturer: usb.manufacturer ?? manufacturer,
      product: usb.product ?? model,
      interface: usb.interfaceName,
      reportPtpClassDescriptor: usbOptions.reportPtpClassDescriptor,
      reportMsOsDescriptor: usbOptions.reportMsOsDescriptor,
    },
    transports,
    plugins: config.plugins.filter(({ isOn }) => isOn).map(({ name }) => name),
    quirks: profile.quirks,
    ...(profile.faults && { faults: profile.faults }),
    services: profile.services?.map((service) => ServiceInfo.view(service)) ?? [],
    stores: stores.map(storeView),
    extensions: Object.fromEntries(
      [...config.formatsByExtension].map(([extension, code]) => [extension, formatCodes.name(code)]),
    ),
    authenticateInitiator: config.authenticateInitiator ?? false,
    associatedInitiators: [...config.associatedInitiators],
    operations: profile.operations.map((code) => operationCodes.name(code)),
    unhandledOperations: unhandled(profile),
    events: profile.events.map((code) => eventCodes.name(code)),
    captureFormats: profile.captureFormats.map((code) => formatCodes.name(code)),
    formats: profile.formats.map(({ code, playback, properties, interdependencies }) => ({
      code: formatCodes.name(code),
      playback,
      properties: properties.map((property) => ObjectPropDesc.view(property)),
      interdependencies: InterdependentPropDesc.view(interdependencies),
    })),
    deviceProperties: profile.deviceProperties.map((property) => DevicePropDesc.view(property)),
  };
}
