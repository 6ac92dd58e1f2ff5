/** Options, INI file and profile become one description of a device. Nothing is started or written here. */

import { at, InputError, type Warn } from '../common/errors.ts';
import { privateName } from '../common/local-socket.ts';
import { packaged } from '../common/package.ts';
import { canonicalPath, isWithin } from '../common/paths.ts';
import { printError } from '../common/terminal.ts';
import { quote } from '../common/text.ts';
import { type Config, emptyConfig, loadConfig } from '../config/config.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import { defaultsOf, parseOptions } from '../config/option.ts';
import { CONFIG_NAME, OPTIONS, type OptionValues } from '../config/option-table.ts';
import { seedsOf, storeRequest } from '../config/store-options.ts';
import { loadProfile, type ProfileReference } from '../profile/load-profile.ts';
import type { Profile } from '../profile/profile.ts';
import { OVERWRITING_QUIRKS } from '../profile/quirk-index.ts';
import { deferUnknown, type QuirkResolver, requireQuirk, type UnresolvedQuirks } from '../profile/quirk-names.ts';
import { type StoreRequest, type StoreSettings, settleStores } from '../profile/store-settings.ts';
import { DeviceProperty } from '../protocol/codes.ts';
import { DataType } from '../protocol/data-types.ts';
import { NO_FORM } from '../protocol/forms.ts';
import type { ResponderOptions } from '../responder/responder.ts';
import { type AllowedUsers, ownerOnly } from '../transport/owner-only.ts';
import type { Admitted } from '../transport/ptpip/handshake.ts';
import type { TransportName } from '../transport/registry.ts';
import type { PeerFilter } from '../transport/tcp-listener.ts';
import type { UsbBus } from '../transport/usb/bus/usb-bus.ts';
import type { UsbOptions } from '../transport/usb/model/descriptors.ts';
import { hasUserPlugins } from './plugins.ts';
import { warnOfOverwriting } from './quirks.ts';
import { withScenarioAndReplay } from './scenario-and-replay.ts';

/** What differs between the library, `serve` and a private device. */
export interface Defaults {
  /** For the options that neither the caller nor the INI file sets. */
  readonly options: OptionValues;
  /** Whether the device's sockets are named after its serial, so that other programs can find them. */
  readonly isNamed: boolean;
  allowUsers?(stores: readonly StoreSettings[]): AllowedUsers;
  stateFolder?(instance: string, stores: readonly StoreSettings[]): string | undefined;
}

export const LIBRARY_DEFAULTS: Defaults = { options: defaultsOf(OPTIONS, 'library'), isNamed: false };

/** The options that `Settings` holds only in a derived form. */
type WorkedOut =
  | 'config'
  | 'profile'
  | 'friendlyName'
  | 'quirks'
  | 'stores'
  | 'files'
  | 'generate'
  | 'state'
  | 'transport'
  | 'allowUsers'
  | 'usbSpeed'
  | 'addDevices'
  | 'onWarning';

/** The value of each option, and what is worked out from several of them. */
export interface Settings extends Omit<OptionValues, WorkedOut> {
  readonly config: Config;
  /** With the serial number, the friendly name and the quirks from every source. */
  readonly profile: Profile;
  /** The quirks that the profile itself lists. */
  readonly profileQuirks: readonly string[];
  /** The names of quirks that are not built in, which a plug-in must add. */
  readonly unresolvedQuirks: UnresolvedQuirks;
  /** Whether the caller named a quirk. That keeps the plug-in on, even if the INI file turns it off. */
  readonly hasQuirkOption: boolean;
  readonly stores: readonly StoreSettings[];
  readonly describeObject?: ResponderOptions['describeObject'];
  readonly stateFolder: string | undefined;
  readonly savesState: boolean;
  readonly transports: readonly TransportName[];
  /** One for all of the device's TCP ports. */
  readonly peerFilter: PeerFilter | undefined;
  readonly admittedInitiators: Admitted;
  readonly usb: UsbOptions;
  readonly isNamed: boolean;
  /** What the device's sockets are named after. */
  readonly socketName: string;
  /** Whether the user gave the serial number, which then stays even if another device on the bus has it too. */
  readonly hasOwnSerialNumber: boolean;
  /** Further devices on the same bus, which start and stop with this one. */
  readonly added: readonly Settings[];
  readonly warn: Warn;
}

/** The settings of a device that has its port on a bus. */
export interface PlacedSettings extends Settings {
  readonly usbBus: UsbBus;
  readonly busPort: number;
}

export const warnOnStandardError: Warn = (message) => printError(`mtpsim: warning: ${message}`);

function personalise(profile: Profile, serialNumber = profile.serialNumber, friendlyName?: string): Profile {
  if (friendlyName === undefined) return { ...profile, serialNumber };
  const code = DeviceProperty.DeviceFriendlyName;
  const named = { code, type: DataType.STR, form: NO_FORM, defaultValue: friendlyName, currentValue: friendlyName };
  const deviceProperties = profile.deviceProperties.map((each) => (each.code === code ? { ...each, ...named } : each));
  if (!deviceProperties.some((each) => each.code === code)) deviceProperties.push({ ...named, writable: true });
  return { ...profile, serialNumber, deviceProperties };
}

/** Quirks add up, where the sources of any other option replace each other. */
function addQuirks(profile: Profile, sources: Partial<OptionValues>[], resolve: QuirkResolver): Profile {
  const added = sources.flatMap(({ quirks = [] }) => quirks).map(resolve);
  return { ...profile, quirks: [...new Set([...profile.quirks, ...added])] };
}

function requestStores(options: OptionValues, config: Config): StoreRequest[] {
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

/** An added device is on USB alone. Of the first device's options it takes those that are about the whole run. */
function settleAdded(source: string, place: number, first: OptionValues, defaults: Defaults, warn: Warn): Settings {
  const { ephemeral, readOnly, watch, strict, seed, timing, trace, clock } = first;
  const description = /\.ini$/i.test(source) ? { config: source } : { config: packaged(CONFIG_NAME), profile: source };
  return resolveSettings(
    {
      ...description,
      ephemeral,
      readOnly,
      strict,
      seed,
      timing,
      trace,
      clock,
      transport: [],
      onWarning: warn,
      ...(watch === 'poll' && { watch }),
    },
    { ...defaults, isNamed: false, options: { ...defaults.options, serial: `${first.serial}.${place}` } },
  );
}

/** `scenarioProfile` overrides the INI file's profile, but not the option. */
function settle(options: DeviceOptions, defaults: Defaults, warn: Warn, scenarioProfile?: ProfileReference): Settings {
  const given = parseOptions(OPTIONS, options, 'option');
  if (given.ephemeral && given.readOnly)
    throw new InputError('a store cannot be both ephemeral and read-only; choose one');
  const config = given.config === undefined ? emptyConfig() : loadConfig(given.config, warn);
  const values: OptionValues = { ...defaults.options, ...config.options, ...given };

  const unresolvedQuirks: UnresolvedQuirks = new Map();
  const resolveQuirk = deferUnknown(unresolvedQuirks);
  const loaded = loadProfile(given.profile ?? scenarioProfile ?? values.profile, warn, resolveQuirk);
  const withQuirks = addQuirks(loaded, [config.options, given], resolveQuirk);
  const profile = personalise(withQuirks, given.serial ?? config.serialNumber, values.friendlyName);

  const forcedMode = values.readOnly ? 'read-only' : values.ephemeral ? 'ephemeral' : undefined;
  const stores = settleStores(requestStores(values, config), profile.storages, forcedMode);
  warnOfOverwriting(loaded, OVERWRITING_QUIRKS, stores, warn);
  const state = values.state ?? defaults.stateFolder?.(values.serial, stores);
  const stateFolder = state === undefined ? undefined : at(undefined, 'state', () => canonicalPath(state));
  if (stateFolder !== undefined) requireOutsideStores(stateFolder, stores);

  const added = (values.addDevices ?? []).map((source, index) =>
    settleAdded(source, index + 2, values, defaults, warn),
  );
  // USB/IP serves every device on the bus, so all their stores count.
  const isPrivate = [stores, ...added.map((each) => each.stores)].some(
    (each) => defaults.allowUsers?.(each) === 'owner',
  );
  const allowUsers = values.allowUsers ?? (isPrivate ? 'owner' : 'all');
  return {
    ...values,
    config,
    profile,
    profileQuirks: loaded.quirks,
    unresolvedQuirks,
    hasQuirkOption: Boolean(given.quirks?.length),
    stores,
    stateFolder,
    savesState: !values.ephemeral,
    transports: values.transport,
    peerFilter: allowUsers === 'owner' ? ownerOnly(warn) : undefined,
    admittedInitiators: config.authenticateInitiator ? config.associatedInitiators : undefined,
    usb: {
      speed: values.usbSpeed,
      // An INI file that leaves the key out gets the original's default, 0. No file at all acts like the packaged one.
      reportPtpClassDescriptor: config.reportPtpClassDescriptor ?? given.config === undefined,
      reportMsOsDescriptor: config.reportMsOsDescriptor ?? true,
    },
    hasOwnSerialNumber: (given.serial ?? config.serialNumber) !== undefined,
    added,
    isNamed: defaults.isNamed,
    socketName: defaults.isNamed ? values.serial : privateName(),
    warn,
  };
}

export function resolveSettings(options: DeviceOptions, defaults: Defaults): Settings {
  const warn = options.onWarning ?? warnOnStandardError;
  const settings = withScenarioAndReplay(options, warn, (merged, profile) => settle(merged, defaults, warn, profile));
  for (const reference of settings.unresolvedQuirks.values())
    if (!hasUserPlugins(options, settings.config)) requireQuirk(reference);
  return settings;
}
