/** Options, INI file and profile become one description of a device. Nothing is started or written here. */

import { type Clock, systemClock } from '../common/clock.ts';
import { InputError, type Warn } from '../common/errors.ts';
import { privateName } from '../common/local-socket.ts';
import { parseChoice, parseInteger, splitList } from '../common/parse.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { printError } from '../common/terminal.ts';
import { quote } from '../common/text.ts';
import {
  type Config,
  DEFAULT_BAUD_RATE,
  emptyConfig,
  loadConfig,
  parseBaudRate,
  parseTransports,
  type TransportName,
} from '../profile/config.ts';
import { loadProfile, type ProfileReference } from '../profile/load-profile.ts';
import { type Profile, USB_SPEEDS } from '../profile/profile.ts';
import { OVERWRITING_QUIRKS } from '../profile/quirk-index.ts';
import { deferUnknown, type QuirkResolver, requireQuirk, type UnresolvedQuirks } from '../profile/quirk-names.ts';
import {
  type StoreRequest,
  type StoreSettings,
  settleStores,
  WATCH_MODES,
  type WatchMode,
} from '../profile/store-settings.ts';
import { DeviceProperty } from '../protocol/codes.ts';
import { DataType } from '../protocol/data-types.ts';
import { NO_FORM } from '../protocol/forms.ts';
import { parseString } from '../protocol/value-text.ts';
import type { ResponderOptions } from '../responder/responder.ts';
import { ALLOWED_USERS, type AllowedUsers, ownerOnly } from '../transport/owner-only.ts';
import type { PeerFilter } from '../transport/tcp-listener.ts';
import type { UsbOptions } from '../transport/usb/descriptors.ts';
import { DEVICE_OPTION_NAMES, type DeviceOptions } from './options.ts';
import { hasUserPlugins } from './plugins.ts';
import { warnOfOverwriting } from './quirks.ts';
import { withPlayback } from './scenario-and-replay.ts';
import { given, refuseUnknown, seedsOf, storeRequest } from './store-options.ts';

/** Where the command and the library differ, when neither an option nor the INI file speaks. */
export interface Defaults {
  readonly transports: readonly TransportName[];
  readonly port: number;
  readonly usbipPort: number;
  /** Whether its sockets are named after its serial, so that other programs can find them. */
  readonly isNamed: boolean;
  allowUsers?(stores: readonly StoreSettings[]): AllowedUsers;
  stateFolder?(instance: string, stores: readonly StoreSettings[]): string | undefined;
}

export const LIBRARY_DEFAULTS: Defaults = { transports: [], port: 0, usbipPort: 0, isNamed: false };

export interface Settings {
  /** The name of this instance. */
  readonly serial: string;
  readonly config: Config;
  readonly profile: Profile;
  /** The quirks that the profile itself lists. `profile.quirks` also has those of the INI file and the options. */
  readonly profileQuirks: readonly string[];
  /** The names of quirks that are not built in, which a plug-in must add. */
  readonly unresolvedQuirks: UnresolvedQuirks;
  readonly stores: readonly StoreSettings[];
  readonly describeObject?: ResponderOptions['describeObject'];
  readonly stateFolder: string | undefined;
  readonly savesState: boolean;
  readonly watch: WatchMode;
  readonly transports: readonly TransportName[];
  readonly host: string | undefined;
  readonly port: number;
  readonly usbipPort: number;
  /** One for all of its TCP ports. */
  readonly peerFilter: PeerFilter | undefined;
  readonly usb: UsbOptions;
  readonly serialPort: string | undefined;
  readonly baudRate: number;
  readonly announces: boolean;
  readonly isNamed: boolean;
  /** What its sockets are named after. */
  readonly socketName: string;
  readonly seed: number;
  /** As they were given, for what needs no working out. */
  readonly options: DeviceOptions;
  readonly clock: Clock;
  readonly warn: Warn;
}

export const warnOnStandardError: Warn = (message) => printError(`mtpsim: warning: ${message}`);

const readPort = (port: number): number => parseInteger(String(port), 0, 0xffff);

export function parseSerial(serial: string): string {
  if (serial === '') throw new InputError('is empty; give a name such as 2');
  return parseString(serial);
}

function personalise(profile: Profile, serialNumber = profile.serialNumber, friendlyName?: string): Profile {
  if (friendlyName === undefined) return { ...profile, serialNumber };
  const code = DeviceProperty.DeviceFriendlyName;
  const named = { code, type: DataType.STR, form: NO_FORM, defaultValue: friendlyName, currentValue: friendlyName };
  const deviceProperties = profile.deviceProperties.map((each) => (each.code === code ? { ...each, ...named } : each));
  if (!deviceProperties.some((each) => each.code === code)) deviceProperties.push({ ...named, writable: true });
  return { ...profile, serialNumber, deviceProperties };
}

function addQuirks(profile: Profile, config: Config, options: DeviceOptions, resolve: QuirkResolver): Profile {
  const asked = splitList([options.quirks ?? []].flat().join()).map((name) => ({ name, subject: 'the quirk' }));
  return {
    ...profile,
    quirks: [...new Set([...profile.quirks, ...[...(config.quirks ?? []), ...asked].map(resolve)])],
  };
}

function requestStores(options: DeviceOptions, config: Config): StoreRequest[] {
  const fromFile = [...config.stores].sort(([left], [right]) => left - right).map(([, store]) => store);
  const requests = options.stores?.map(storeRequest) ?? fromFile;
  const seeds = seedsOf(options);
  if (requests.length === 0 && (seeds.length > 0 || !options.stores)) requests.push({ label: 'the store', seeds: [] });
  requests[0]?.seeds.push(...seeds);
  return requests;
}

function requireOutsideStores(stateFolder: string, stores: readonly StoreSettings[]): void {
  const root = stores.find((store) => store.root !== undefined && isWithin(store.root, stateFolder))?.root;
  if (root === undefined) return;
  throw new InputError(
    `the state folder ${quote(stateFolder)} lies inside the store ${quote(root)}; name another with --state`,
  );
}

/** `scenarioProfile` stands between the option and the INI file. */
function settle(options: DeviceOptions, defaults: Defaults, warn: Warn, scenarioProfile?: ProfileReference): Settings {
  if (options.ephemeral && options.readOnly)
    throw new InputError('a store cannot be both ephemeral and read-only; choose one');
  const config = options.config === undefined ? emptyConfig() : loadConfig(options.config, warn);
  const serial = given('the serial', options.serial, (text) => parseSerial(String(text)));
  const reference =
    options.profile === undefined ? (scenarioProfile ?? config.profile) : { name: options.profile, folder: '.' };
  const unresolvedQuirks: UnresolvedQuirks = new Map();
  const resolveQuirk = deferUnknown(unresolvedQuirks);
  const loaded = loadProfile(reference ?? { name: 'generic', folder: '.' }, warn, resolveQuirk);
  const profile = personalise(
    addQuirks(loaded, config, options, resolveQuirk),
    serial ?? config.serialNumber,
    given('friendlyName', options.friendlyName, parseString) ?? config.friendlyName,
  );

  const forcedMode = options.readOnly ? 'read-only' : options.ephemeral ? 'ephemeral' : undefined;
  const stores = settleStores(requestStores(options, config), profile.storages, forcedMode);
  warnOfOverwriting(loaded, OVERWRITING_QUIRKS, stores, warn);
  const stateFolder = given('state', options.state ?? defaults.stateFolder?.(serial ?? '1', stores), canonicalPath);
  if (stateFolder !== undefined) requireOutsideStores(stateFolder, stores);

  const transports = given('the transport', options.transport, (list) => parseTransports([list].flat().join()));
  const allowUsers =
    given('the choice of users', options.allowUsers, (who) => parseChoice(who, ALLOWED_USERS)) ??
    defaults.allowUsers?.(stores);
  return {
    serial: serial ?? '1',
    config,
    profile,
    profileQuirks: loaded.quirks,
    unresolvedQuirks,
    stores,
    stateFolder,
    savesState: !options.ephemeral,
    watch: given('the watch mode', options.watch, (mode) => parseChoice(mode, WATCH_MODES)) ?? config.watch ?? 'native',
    transports: transports ?? config.transports ?? defaults.transports,
    host: options.host,
    port: given('the port', options.port, readPort) ?? defaults.port,
    usbipPort: given('the USB/IP port', options.usbipPort, readPort) ?? defaults.usbipPort,
    peerFilter: allowUsers === 'owner' ? ownerOnly(warn) : undefined,
    usb: {
      speed: given('the USB speed', options.usbSpeed, (speed) => parseChoice(speed, USB_SPEEDS)),
      // The original's default is for an INI file that leaves the key out. With no file at all, be as the packaged one.
      reportPtpClassDescriptor: config.reportPtpClassDescriptor ?? options.config === undefined,
      reportMsOsDescriptor: config.reportMsOsDescriptor ?? true,
    },
    serialPort: options.serialPort ?? config.serialPort,
    baudRate:
      given('the baud rate', options.baudRate, (rate) => parseBaudRate(String(rate))) ??
      config.baudRate ??
      DEFAULT_BAUD_RATE,
    announces: options.announce ?? true,
    isNamed: defaults.isNamed,
    socketName: defaults.isNamed ? (serial ?? '1') : privateName(),
    seed: given('the seed', options.seed, (seed) => parseInteger(String(seed), 0, Number.MAX_SAFE_INTEGER)) ?? 0,
    options,
    clock: options.clock ?? systemClock,
    warn,
  };
}

export function resolveSettings(options: DeviceOptions, defaults: Defaults): Settings {
  refuseUnknown(options, DEVICE_OPTION_NAMES, 'option');
  const warn = options.onWarning ?? warnOnStandardError;
  const settings = withPlayback(options, warn, (merged, profile) => settle(merged, defaults, warn, profile));
  for (const reference of settings.unresolvedQuirks.values())
    if (!hasUserPlugins(options, settings.config)) requireQuirk(reference);
  return settings;
}
