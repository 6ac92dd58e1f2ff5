/** A live device in, a profile out. Every operation used here only reads. */
import { hex } from '../../common/text.ts';
import { anonymise } from '../../profile/import/anonymise.ts';
import { deviceName, guessDeviceProperty, guessObjectProperty } from '../../profile/import/guesses.ts';
import {
  BLANK_PROFILE,
  type FormatProfile,
  type Profile,
  type StorageProfile,
  type UsbIdentity,
} from '../../profile/profile.ts';
import { namesServiceExtension, type ServiceProfile } from '../../profile/services.ts';
import { DeviceProperty, Format, Operation } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import { valueCodec } from '../../protocol/data-types.ts';
import {
  DeviceInfo,
  DevicePropDesc,
  InterdependentPropDesc,
  ObjectPropCodes,
  ObjectPropDesc,
  StorageIds,
  StorageInfo,
} from '../../protocol/datasets.ts';
import { standardDeviceProperties } from '../../protocol/standard-properties.ts';
import { LinkError } from '../carrier.ts';
import type { Source } from '../source.ts';
import { Interview } from './interview.ts';
import { readServices } from './services.ts';
import { readTree } from './tree.ts';

/** `total` is undefined where it is not known beforehand. */
export type Progress = (stage: string, done: number, total?: number) => void;

export interface InspectOptions {
  readonly tree?: boolean | undefined;
  readonly keepPersonal?: boolean | undefined;
  /** How many milliseconds one query may take. */
  readonly patience?: number | undefined;
  readonly progress?: Progress | undefined;
}

export interface Inspected {
  readonly profile: Profile;
  /** What the device did not tell, and what was filled in. */
  readonly notes: readonly string[];
}

const PATIENCE_MILLISECONDS = 60_000;
const PLACEHOLDER_STORAGE = 0xfeed_face;

const countable = (size: bigint): number | bigint => (size > Number.MAX_SAFE_INTEGER ? size : Number(size));

class Inspection {
  readonly notes = new Set<string>();
  readonly #interview: Interview;
  readonly #info: DeviceInfo;
  readonly #options: InspectOptions;

  constructor(interview: Interview, info: DeviceInfo, options: InspectOptions) {
    this.#interview = interview;
    this.#info = info;
    this.#options = options;
  }

  async profile(): Promise<Profile> {
    const info = this.#info;
    const deviceProperties = await this.#each('device properties', info.devicePropertiesSupported, (code) =>
      this.#deviceProperty(code),
    );
    const formats = await this.#formats();
    const storages = await this.#storages();
    const services = await this.#services(storages);
    const { performed, replies } = this.#interview;
    const unlisted = [Operation.OpenSession, Operation.CloseSession, ...performed].filter((code) => !this.#lists(code));
    return {
      ...BLANK_PROFILE,
      description: `${deviceName(info.manufacturer, info.model)}, as inspected`,
      manufacturer: info.manufacturer,
      model: info.model,
      deviceVersion: info.deviceVersion,
      serialNumber: info.serialNumber,
      standardVersion: info.standardVersion,
      functionalMode: info.functionalMode,
      vendorExtension: {
        id: info.vendorExtensionId,
        version: info.vendorExtensionVersion,
        description: info.vendorExtensionDescription,
      },
      usb: this.#usb(),
      operations: info.operationsSupported,
      unlistedOperations: unlisted.length > 0 ? unlisted : undefined,
      events: info.eventsSupported,
      captureFormats: info.captureFormats,
      formats,
      deviceProperties,
      storages,
      ...(services.length > 0 && { services }),
      replies: replies.length > 0 ? replies : undefined,
    };
  }

  #lists(operation: number): boolean {
    return this.#info.operationsSupported.includes(operation);
  }

  /** Some devices crash on an operation that they do not list. */
  readonly #askIfListed: Interview['ask'] = async (codec, operation, ...params) =>
    this.#lists(operation) ? this.#interview.ask(codec, operation, ...params) : undefined;

  async #each<Item>(stage: string, codes: readonly number[], read: (code: number) => Promise<Item>): Promise<Item[]> {
    const items: Item[] = [];
    for (const code of codes) {
      this.#options.progress?.(stage, items.length, codes.length);
      items.push(await read(code));
    }
    this.#options.progress?.(stage, items.length, codes.length);
    return items;
  }

  #usb(): UsbIdentity {
    const { usb } = this.#interview;
    if (!usb) {
      this.notes.add('The device was not reached over USB, so its USB IDs are 1d6b:0100; put the real ones in <Usb>.');
      return BLANK_PROFILE.usb;
    }
    return {
      ...usb,
      manufacturer: usb.manufacturer === this.#info.manufacturer ? undefined : usb.manufacturer,
      product: usb.product === this.#info.model ? undefined : usb.product,
    };
  }

  async #deviceProperty(code: number): Promise<DevicePropDesc> {
    const described = await this.#askIfListed(DevicePropDesc, Operation.GetDevicePropDesc, code);
    if (!described)
      this.notes.add("A device property with no description has the specification's type, or else UINT32.");
    const { vendorExtensionDescription, functionalMode } = this.#info;
    const property = { ...(described ?? guessDeviceProperty(code, vendorExtensionDescription, functionalMode)), code };
    // A twin's clock runs by itself, so the time of the inspection would only be noise.
    if (code === DeviceProperty.DateTime) return { ...property, currentValue: property.defaultValue };
    if (!described && !standardDeviceProperties.has(code)) return property;
    // Some devices leave the value in the description empty.
    const value = await this.#askIfListed(valueCodec(property.type), Operation.GetDevicePropValue, code);
    return { ...property, currentValue: value ?? property.currentValue };
  }

  /** Folders, unknown files and captured pictures have properties even where they are no playback formats. */
  async #formats(): Promise<FormatProfile[]> {
    const { playbackFormats, captureFormats } = this.#info;
    const codes = [...new Set([...playbackFormats, ...captureFormats, Format.Undefined, Format.Association])];
    const formats = await this.#each('formats', codes, (code) => this.#format(code));
    return [
      ...playbackFormats.flatMap((code) => formats.filter((format) => format.code === code)),
      ...formats.filter(({ playback, properties }) => !playback && properties.length > 0),
    ];
  }

  async #format(code: number): Promise<FormatProfile> {
    const playback = this.#info.playbackFormats.includes(code);
    const properties: ObjectPropDesc[] = [];
    for (const property of (await this.#askIfListed(ObjectPropCodes, Operation.GetObjectPropsSupported, code)) ?? []) {
      const described = await this.#askIfListed(ObjectPropDesc, Operation.GetObjectPropDesc, property, code);
      if (!described)
        this.notes.add("An object property with no description has the specification's type, or else UINT32.");
      properties.push({ ...(described ?? guessObjectProperty(property)), code: property });
    }
    const interdependencies =
      properties.length > 0
        ? await this.#askIfListed(InterdependentPropDesc, Operation.GetInterdependentPropDesc, code)
        : [];
    return { code, playback, properties, interdependencies: interdependencies ?? [] };
  }

  async #services(storages: readonly StorageProfile[]): Promise<ServiceProfile[]> {
    const { vendorExtensionDescription, devicePropertiesSupported } = this.#info;
    if (!namesServiceExtension(vendorExtensionDescription)) return [];
    return readServices({
      ask: this.#askIfListed,
      each: (ids, read) => this.#each('services', ids, read),
      note: (text) => this.notes.add(text),
      storageIds: storages.flatMap(({ id }) => id ?? []),
      hasBatteryLevel: devicePropertiesSupported.includes(DeviceProperty.BatteryLevel),
    });
  }

  /** An iPhone answers with a placeholder at first, and for as long as it does not trust the host. */
  async #storageIds(): Promise<readonly number[]> {
    const ask = async (): Promise<readonly number[]> =>
      (await this.#interview.ask(StorageIds, Operation.GetStorageIDs)) ?? [];
    const first = await ask();
    return first.includes(PLACEHOLDER_STORAGE) ? (await ask()).filter((id) => id !== PLACEHOLDER_STORAGE) : first;
  }

  async #storages(): Promise<StorageProfile[]> {
    const listed = await this.#storageIds();
    const ids = [...new Set(listed)].filter((id) => id !== 0 && id !== ALL);
    if (ids.length < listed.length) this.notes.add('A storage whose ID is a wildcard or is used twice is left out.');
    const storages = await this.#each('storages', ids, (id) => this.#storage(id));
    if (storages.length === 0) {
      this.notes.add(
        'The device showed no storage, as when it is locked. This one has none unless it is given a store.',
      );
      return [{ absent: true }];
    }
    if (!this.#options.tree) return storages;
    const filled: StorageProfile[] = [];
    for (const [index, id] of ids.entries()) {
      const content = await readTree(this.#interview, id, {
        hasProperties: this.#lists(Operation.GetObjectPropValue),
        counted: (objects) => this.#options.progress?.(`objects in ${hex(id, 8)}`, objects),
        note: (text) => this.notes.add(text),
      });
      filled.push({ ...storages[index], content });
    }
    return filled;
  }

  async #storage(id: number): Promise<StorageProfile> {
    const info = await this.#interview.ask(StorageInfo, Operation.GetStorageInfo, id);
    if (!info) return { id };
    return {
      id,
      description: info.storageDescription,
      volume: info.volumeIdentifier,
      type: info.storageType,
      filesystem: info.filesystemType,
      access: info.accessCapability,
      capacity: countable(info.maxCapacity),
      free: countable(info.freeSpaceInBytes),
      freeObjects: info.freeSpaceInObjects === ALL ? undefined : info.freeSpaceInObjects,
    };
  }
}

/** `open` is called again if the link is lost. */
export async function inspect(open: () => Promise<Source>, options: InspectOptions = {}): Promise<Inspected> {
  const interview = new Interview(await open(), open, options.patience ?? PATIENCE_MILLISECONDS);
  try {
    // Inside a session, where some devices list more.
    await interview.openSession();
    const info = await interview.ask(DeviceInfo, Operation.GetDeviceInfo);
    if (!info) throw new LinkError(`the device does not describe itself: ${interview.notes.join(' ')}`);
    const inspection = new Inspection(interview, info, options);
    const profile = await inspection.profile();
    const notes = [...interview.notes, ...inspection.notes];
    if (options.keepPersonal) return { profile, notes };
    notes.push(
      `Serial numbers and personal names are made up${options.tree ? ', but the names of files are real' : ''}.`,
    );
    return { profile: anonymise(profile), notes };
  } finally {
    await interview.end();
  }
}
