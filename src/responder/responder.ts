import type { Clock } from '../common/clock.ts';
import type { Warn } from '../common/errors.ts';
import { Camera } from '../extensions/capture/camera.ts';
import { Playback } from '../extensions/media-playback/player.ts';
import type { Services } from '../extensions/services/services.ts';
import type { ServicePlaces } from '../extensions/services/storages.ts';
import type { Profile } from '../profile/profile.ts';
import type { StoreSettings, WatchMode } from '../profile/store-settings.ts';
import { DeviceProperty, Event } from '../protocol/codes.ts';
import type { DeviceInfo } from '../protocol/datasets.ts';
import type { SavedState } from '../store/persistence/saved-state.ts';
import { Stores } from '../store/stores.ts';
import type { Change, Origin } from '../store/tree/changes.ts';
import { formatsByName } from '../store/tree/file-formats.ts';
import { DeviceProperties } from './device-properties.ts';
import { Hooks } from './hooks/hooks.ts';
import type { PluginObject } from './hooks/plugin-types.ts';
import { eventsFor } from './objects/change-events.ts';
import { Formats } from './objects/formats.ts';
import { OperationTable } from './operations/operation-table.ts';
import { Connection } from './pipeline/connection.ts';
import type { Link } from './pipeline/link.ts';

export interface ResponderOptions {
  readonly profile: Profile;
  readonly stores: readonly StoreSettings[];
  /** Tells of objects that are in no store, as those of a recording are. */
  readonly describeObject?: ((handle: number) => PluginObject | undefined) | undefined;
  readonly formatsByExtension: ReadonlyMap<string, number>;
  readonly state: SavedState;
  readonly watch: WatchMode;
  readonly clock: Clock;
  readonly warn: Warn;
}

/** The device itself: what all its connections share. It knows no transport. */
export class Responder {
  readonly profile: Profile;
  readonly clock: Clock;
  readonly warn: Warn;
  readonly stores: Stores;
  readonly describeObject: ResponderOptions['describeObject'];
  readonly formats: Formats;
  readonly properties: DeviceProperties;
  readonly playback: Playback;
  readonly camera = new Camera(this);
  readonly connections = new Set<Connection>();
  readonly hooks = new Hooks();
  readonly operations: OperationTable;
  readonly state: SavedState;
  /** Only if the profile has any. */
  services: Services | undefined;
  #lastConnectionId = 0;

  constructor({ profile, stores, describeObject, formatsByExtension, state, watch, clock, warn }: ResponderOptions) {
    this.profile = profile;
    this.describeObject = describeObject;
    this.clock = clock;
    this.warn = warn;
    this.state = state;
    this.operations = new OperationTable(profile.operations, profile.unlistedOperations ?? [], () =>
      this.broadcast(Event.DeviceInfoChanged, []),
    );
    this.formats = new Formats(profile.formats);
    this.properties = new DeviceProperties(profile.deviceProperties, state, clock, (code, origin) =>
      this.#propertyChanged(code, origin),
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
    this.playback = new Playback(this.properties, this.stores);
  }

  /** Call once, before anything connects. */
  async startServices(places: ServicePlaces): Promise<void> {
    if (!this.profile.services) return;
    const { Services } = await import('../extensions/services/services.ts');
    this.services = new Services(this, this.profile.services, places);
    await this.services.populate();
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
      eventsSupported: profile.events,
      devicePropertiesSupported: profile.deviceProperties.map(({ code }) => code),
      captureFormats: profile.captureFormats,
      playbackFormats: profile.formats.filter(({ playback }) => playback).map(({ code }) => code),
      manufacturer: profile.manufacturer,
      model: profile.model,
      deviceVersion: profile.deviceVersion,
      serialNumber: profile.serialNumber,
    };
  }

  /** Sends any event, listed in DeviceInfo or not, to every session. Returns how many there are. */
  raise(code: number, params: readonly number[]): number {
    const open = [...this.connections].filter(({ session }) => session);
    for (const connection of open) connection.sendEvent(code, params);
    return open.length;
  }

  /** Sends an event to every session but the one that caused it. */
  broadcast(code: number, params: readonly number[], origin?: Origin): void {
    for (const connection of this.connections) if (connection !== origin) connection.notify(code, params);
  }

  async dropConnections(): Promise<void> {
    await Promise.all([...this.connections].map((connection) => connection.drop()));
    await this.camera.stop();
  }

  async close(): Promise<void> {
    await this.dropConnections();
    await this.stores.close();
    this.state.close();
  }

  #storeChanged(change: Change, origin: Origin): void {
    const isVisible = 'storage' in change || this.stores.isPresent(change.object.storage);
    if (isVisible) for (const [code, params] of eventsFor(change, this.formats)) this.broadcast(code, params, origin);
    const subject =
      'storage' in change
        ? { storageId: change.storage.id }
        : { storageId: change.object.storage.id, handle: change.object.handle };
    this.hooks.emit('change', { kind: change.kind, ...subject });
    this.services?.follow(change, origin);
    if (change.kind === 'removed') this.playback.followRemoval(change.object);
  }

  #propertyChanged(code: number, origin: Origin): void {
    this.broadcast(Event.DevicePropChanged, [code], origin);
    // §5.1.1: DeviceInfo repeats the mode, and its change goes to every initiator.
    if (code === DeviceProperty.FunctionalMode) this.broadcast(Event.DeviceInfoChanged, []);
    this.playback.followChange(code);
    this.services?.follow();
  }
}
