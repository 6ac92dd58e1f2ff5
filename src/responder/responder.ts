import type { Clock } from '../common/clock.ts';
import type { Warn } from '../common/errors.ts';
import type { Profile } from '../profile/profile.ts';
import type { StoreSettings, WatchMode } from '../profile/store-settings.ts';
import { DeviceProperty, Event } from '../protocol/codes.ts';
import type { PropertyValue } from '../protocol/data-types.ts';
import type { DeviceInfo } from '../protocol/datasets.ts';
import type { SavedState } from '../store/persistence/saved-state.ts';
import { Stores } from '../store/stores.ts';
import type { Change, Origin } from '../store/tree/changes.ts';
import { formatsByName } from '../store/tree/file-formats.ts';
import { DeviceNames } from './code-names.ts';
import { DeviceProperties } from './device-properties.ts';
import { ExtensionRegistry } from './extension-registry.ts';
import { Hooks } from './hooks/hooks.ts';
import type { ChangeRecord } from './hooks/records.ts';
import { eventsFor } from './objects/change-events.ts';
import { Formats } from './objects/formats.ts';
import { CORE_OPERATIONS } from './operations/core-operations.ts';
import { OperationTable } from './operations/operation-table.ts';
import { Connection } from './pipeline/connection.ts';
import type { Link } from './pipeline/link.ts';
import type { PipelineDevice } from './pipeline/pipeline-device.ts';
import type { DeviceTiming } from './timing/pace.ts';

export interface ResponderOptions {
  readonly profile: Profile;
  readonly stores: readonly StoreSettings[];
  readonly describeObject?: PipelineDevice['describeObject'];
  readonly formatsByExtension: ReadonlyMap<string, number>;
  readonly state: SavedState;
  /** The device's port on its USB bus. */
  readonly port: number;
  readonly watch: WatchMode;
  readonly timing: DeviceTiming | undefined;
  readonly clock: Clock;
  readonly warn: Warn;
}

const union = (listed: readonly number[], added: Iterable<number>): number[] => [
  ...listed,
  ...[...added].filter((code) => !listed.includes(code)),
];

/** The device itself: what all its connections share. It knows no transport, and no extension by name. */
export class Responder implements PipelineDevice {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly warn: Warn;
  readonly stores: Stores;
  readonly describeObject: PipelineDevice['describeObject'];
  readonly formats: Formats;
  readonly properties: DeviceProperties;
  readonly operations: OperationTable;
  readonly state: SavedState;
  readonly recordedAs: PipelineDevice['recordedAs'];
  readonly timing: DeviceTiming | undefined;
  readonly connections = new Set<Connection>();
  readonly hooks = new Hooks();
  readonly names = new DeviceNames();
  readonly extensions = new ExtensionRegistry(this);
  #lastConnectionId = 0;

  constructor({
    profile,
    stores,
    describeObject,
    formatsByExtension,
    state,
    port,
    watch,
    timing,
    clock,
    warn,
  }: ResponderOptions) {
    this.profile = profile;
    this.describeObject = describeObject;
    this.timing = timing;
    this.clock = clock;
    this.warn = warn;
    this.state = state;
    this.recordedAs = port === 1 ? undefined : { device: port };
    this.operations = new OperationTable(profile.operations, profile.unlistedOperations ?? []);
    this.operations.implement(CORE_OPERATIONS);
    this.formats = new Formats(profile.formats);
    this.properties = new DeviceProperties(profile.deviceProperties, state, clock, (code, value, origin) =>
      this.#propertyChanged(code, value, origin),
    );
    const formatOf = formatsByName(
      [
        ...[profile, ...(profile.services ?? [])].flatMap(({ formats }) => formats.map(({ code }) => code)),
        ...profile.captureFormats,
      ],
      formatsByExtension,
    );
    this.stores = new Stores(stores, clock, { state, formatOf, watch, warn, deviceSerial: profile.serialNumber });
    this.stores.tree.listener = (change, origin) => this.#storeChanged(change, origin);
  }

  connect(link: Link): Connection {
    const connection = new Connection(++this.#lastConnectionId, this, link);
    this.connections.add(connection);
    this.hooks.emit('attach', connection);
    return connection;
  }

  forget(connection: Connection): void {
    if (this.connections.delete(connection)) this.hooks.emit('detach', connection);
  }

  deviceInfo(): DeviceInfo {
    const { profile } = this;
    return {
      standardVersion: profile.standardVersion,
      vendorExtensionId: profile.vendorExtension.id,
      vendorExtensionVersion: profile.vendorExtension.version,
      vendorExtensionDescription: profile.vendorExtension.description,
      functionalMode: (this.properties.number(DeviceProperty.FunctionalMode) ?? profile.functionalMode) & 0xffff,
      operationsSupported: this.operations.advertised,
      eventsSupported: union(profile.events, this.extensions.addedEvents),
      devicePropertiesSupported: union(
        profile.deviceProperties.map(({ code }) => code),
        this.properties.codes,
      ),
      captureFormats: profile.captureFormats,
      playbackFormats: profile.formats.filter(({ playback }) => playback).map(({ code }) => code),
      manufacturer: profile.manufacturer,
      model: profile.model,
      deviceVersion: profile.deviceVersion,
      serialNumber: profile.serialNumber,
    };
  }

  listsEvent(code: number): boolean {
    return this.profile.events.includes(code) || this.extensions.addedEvents.has(code);
  }

  /** Sends any event, listed in DeviceInfo or not, to every session. Returns how many there are. */
  injectEvent(code: number, params: readonly number[]): number {
    const open = [...this.connections].filter(({ session }) => session);
    for (const connection of open) connection.sendEvent(code, params);
    return open.length;
  }

  /** Sends an event to every session but the one that caused it. */
  broadcast(code: number, params: readonly number[], origin?: Origin): void {
    for (const connection of this.connections) if (connection !== origin) connection.notify(code, params);
  }

  async endSessions(origin: Origin): Promise<void> {
    this.broadcast(Event.DeviceReset, [], origin);
    for (const connection of this.connections) connection.endSession();
    await this.extensions.halt();
  }

  async dropConnections(): Promise<void> {
    await Promise.all([...this.connections].map((connection) => connection.drop()));
    await this.extensions.halt();
  }

  /** Call `dropConnections` first. */
  async close(): Promise<void> {
    await this.stores.close();
    this.state.close();
  }

  #storeChanged(change: Change, origin: Origin): void {
    const isVisible = 'storage' in change || this.stores.isPresent(change.object.storage);
    if (isVisible) for (const [code, params] of eventsFor(change, this.formats)) this.broadcast(code, params, origin);
    const record: ChangeRecord =
      'storage' in change
        ? { kind: change.kind, storageId: change.storage.id }
        : { kind: change.kind, storageId: change.object.storage.id, handle: change.object.handle };
    this.hooks.emit('change', record);
    for (const extension of this.extensions.all) extension.onStoreChange?.({ record, change, origin });
  }

  #propertyChanged(code: number, value: PropertyValue, origin: Origin): void {
    this.broadcast(Event.DevicePropChanged, [code], origin);
    // §5.1.1: DeviceInfo repeats the mode, and its change goes to every initiator.
    if (code === DeviceProperty.FunctionalMode) this.broadcast(Event.DeviceInfoChanged, []);
    for (const extension of this.extensions.all) extension.onPropertyChange?.(code, value);
  }
}
