/** Options, INI file and profile become one description of a device. Nothing is started or written here. */
import { type Clock, systemClock } from '../common/clock.ts';
import { InputError, type Warn } from '../common/errors.ts';
import { parseInteger } from '../common/parse.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { quote } from '../common/text.ts';
import { type Config, emptyConfig, loadConfig, parseTransports, type TransportName } from '../profile/config.ts';
import { loadProfile } from '../profile/load-profile.ts';
import type { Profile } from '../profile/profile.ts';
import { type StoreRequest, type StoreSettings, settleStores } from '../profile/store-settings.ts';
import { DeviceProperty } from '../protocol/codes.ts';
import { DataType } from '../protocol/data-types.ts';
import { NO_FORM } from '../protocol/forms.ts';
import { parseString } from '../protocol/value-text.ts';
import { DEVICE_OPTION_NAMES, type DeviceOptions } from './options.ts';
import { given, refuseUnknown, seedsOf, storeRequest } from './store-options.ts';

/** Where the command and the library differ, when neither an option nor the INI file speaks. */
export interface Defaults {
  readonly transports: readonly TransportName[];
  readonly port: number;
  stateFolder?(instance: string, stores: readonly StoreSettings[]): string | undefined;
}

export const LIBRARY_DEFAULTS: Defaults = { transports: [], port: 0 };

export interface Settings {
  /** The name of this instance. */
  readonly serial: string;
  readonly config: Config;
  readonly profile: Profile;
  readonly stores: readonly StoreSettings[];
  readonly stateFolder: string | undefined;
  readonly savesState: boolean;
  readonly transports: readonly TransportName[];
  readonly host: string | undefined;
  readonly port: number;
  readonly clock: Clock;
  readonly warn: Warn;
}

export const warnOnStandardError: Warn = (message) => console.error(`mtpsim: warning: ${message}`);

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

export function resolveSettings(options: DeviceOptions, defaults: Defaults): Settings {
  refuseUnknown(options, DEVICE_OPTION_NAMES, 'option');
  if (options.ephemeral && options.readOnly)
    throw new InputError('a store cannot be both ephemeral and read-only; choose one');
  const warn = options.onWarning ?? warnOnStandardError;
  const config = options.config === undefined ? emptyConfig() : loadConfig(options.config, warn);
  const serial = given('the serial', options.serial, (text) => parseSerial(String(text)));
  const reference = options.profile === undefined ? config.profile : { name: options.profile, folder: '.' };
  const profile = personalise(
    loadProfile(reference ?? { name: 'generic', folder: '.' }, warn),
    serial ?? config.serialNumber,
    given('friendlyName', options.friendlyName, parseString) ?? config.friendlyName,
  );

  const forcedMode = options.readOnly ? 'read-only' : options.ephemeral ? 'ephemeral' : undefined;
  const stores = settleStores(requestStores(options, config), profile.storages, forcedMode);
  const stateFolder = given('state', options.state ?? defaults.stateFolder?.(serial ?? '1', stores), canonicalPath);
  if (stateFolder !== undefined) requireOutsideStores(stateFolder, stores);

  const transports = given('the transport', options.transport, (list) => parseTransports([list].flat().join()));
  return {
    serial: serial ?? '1',
    config,
    profile,
    stores,
    stateFolder,
    savesState: !options.ephemeral,
    transports: transports ?? config.transports ?? defaults.transports,
    host: options.host,
    port: given('the port', options.port, (port) => parseInteger(String(port), 0, 0xffff)) ?? defaults.port,
    clock: options.clock ?? systemClock,
    warn,
  };
}
