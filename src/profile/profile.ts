/** One validated description of a kind of device. It says what is advertised; the engine supplies the behaviour. */
import { AccessCapability, FilesystemType, StorageType } from '../protocol/constants.ts';
import type { DevicePropDesc, InterdependentPropDesc, ObjectPropDesc } from '../protocol/datasets.ts';
import type { KeyedPropDesc } from '../protocol/service-datasets.ts';
import type { MetadataCab, ServiceProfile } from './services.ts';
import type { UsbLayout } from './usb-layout.ts';

export const PROFILE_VERSION = 1;

/** Whose rules the operations follow. */
export const BEHAVIOURS = ['specification', 'aosp'] as const;
export type Behaviour = (typeof BEHAVIOURS)[number];

export const USB_SPEEDS = ['full', 'high', 'super'] as const;
export type UsbSpeed = (typeof USB_SPEEDS)[number];

/** The largest that each speed allows. */
export const BULK_PACKET_SIZES: Readonly<Record<UsbSpeed, number>> = { full: 64, high: 512, super: 1024 };

export interface UsbIdentity {
  readonly vendorId: number;
  readonly productId: number;
  /** bcdDevice. */
  readonly release: number;
  readonly speed: UsbSpeed;
  /** The strings of the descriptors, where they differ from DeviceInfo's. */
  readonly manufacturer?: string | undefined;
  readonly product?: string | undefined;
  readonly interfaceName: string;
  /** bcdUSB, where it is not the usual one for the speed. */
  readonly usbVersion?: number | undefined;
  /** Of the device descriptor, not the interface's. */
  readonly deviceClass?: readonly [deviceClass: number, subclass: number, protocol: number] | undefined;
  /** Of the bulk endpoints, where it is not the largest that the speed allows. */
  readonly packetSize?: number | undefined;
  /** The interfaces, unless MTP is the only one and has the usual addresses. */
  readonly layout?: UsbLayout | undefined;
}

export interface FormatProfile {
  readonly code: number;
  /** Whether DeviceInfo lists it among the playback formats. */
  readonly playback: boolean;
  readonly properties: readonly ObjectPropDesc[];
  readonly interdependencies: InterdependentPropDesc;
}

/** A file whose bytes are computed, a packaged media file, or with neither a size nor media a folder. */
export interface ContentEntry {
  readonly path: string;
  readonly size?: number | undefined;
  readonly media?: 'jpeg' | 'mp3' | 'mp4' | undefined;
}

/** What a profile states about a storage. The INI file and the defaults fill in the rest. */
export interface StorageProfile {
  readonly id?: number | undefined;
  readonly description?: string | undefined;
  readonly volume?: string | undefined;
  readonly type?: number | undefined;
  readonly filesystem?: number | undefined;
  readonly access?: number | undefined;
  /** A bigint only beyond what a number holds, as in the all-ones that some devices report. So is `free`. */
  readonly capacity?: number | bigint | undefined;
  /** The free space before any content, for a storage that is partly taken by things that MTP does not show. */
  readonly free?: number | bigint | undefined;
  readonly freeObjects?: number | undefined;
  readonly largestObject?: number | undefined;
  /** As on a locked phone or a camera with no card, it is not there, unless the user gives it a store. */
  readonly absent?: boolean | undefined;
  /** What it holds, unless the user gives it a folder. `free` is what is left beside this. */
  readonly content?: readonly ContentEntry[] | undefined;
  /** Takes the place of the packaged sample, on a device that has no content of the user's. */
  readonly sample?: readonly ContentEntry[] | undefined;
}

/** An answer that is always the same: to a vendor's handshake, or to a query that the real device refuses. */
export interface FixedReply {
  readonly operation: number;
  /** It answers the requests whose parameters begin with these. */
  readonly params: readonly number[];
  readonly response: number;
  readonly data?: Uint8Array | undefined;
}

export interface Timing {
  /** Bytes per second from the device. */
  readonly download: number;
  /** Bytes per second to the device. */
  readonly upload: number;
  /** Milliseconds for each transaction. */
  readonly latency: number;
  /** Milliseconds for each object in a listing. */
  readonly perObject: number;
  /** By how many percent `latency` and `perObject` vary, either way. */
  readonly jitter: number;
}

export interface Profile {
  readonly name: string;
  readonly description: string;
  readonly manufacturer: string;
  readonly model: string;
  readonly deviceVersion: string;
  readonly serialNumber: string;
  readonly standardVersion: number;
  readonly functionalMode: number;
  readonly vendorExtension: { readonly id: number; readonly version: number; readonly description: string };
  readonly usb: UsbIdentity;
  /** The figures that the profile states. The USB speed gives the others. */
  readonly timing?: { readonly [Figure in keyof Timing]?: number | undefined } | undefined;
  /** Default: `specification`. */
  readonly behaviour?: Behaviour | undefined;
  readonly operations: readonly number[];
  /** Operations that the device performs although DeviceInfo leaves them out. */
  readonly unlistedOperations?: readonly number[] | undefined;
  readonly events: readonly number[];
  readonly captureFormats: readonly number[];
  readonly formats: readonly FormatProfile[];
  /** Named groups of property descriptions, which a profile that extends this one can use too. */
  readonly propertySets: ReadonlyMap<string, readonly KeyedPropDesc[]>;
  readonly deviceProperties: readonly DevicePropDesc[];
  readonly storages: readonly StorageProfile[];
  /** The quirks that the device starts with. */
  readonly quirks: readonly string[];
  /** The fault rules that the device starts with. */
  readonly faults?: readonly string[] | undefined;
  readonly replies?: readonly FixedReply[] | undefined;
  readonly services?: readonly ServiceProfile[] | undefined;
  readonly metadata?: readonly MetadataCab[] | undefined;
}

/** What a profile that extends nothing starts from. */
export const BLANK_PROFILE: Profile = {
  name: '',
  description: '',
  manufacturer: '',
  model: '',
  deviceVersion: '',
  serialNumber: '00000000000000000000000000000001',
  standardVersion: 100,
  functionalMode: 0,
  vendorExtension: { id: 0xffff_ffff, version: 110, description: '' },
  usb: { vendorId: 0x1d6b, productId: 0x0100, release: 0x0100, speed: 'high', interfaceName: 'MTP' },
  operations: [],
  events: [],
  captureFormats: [],
  formats: [],
  propertySets: new Map(),
  deviceProperties: [],
  storages: [],
  quirks: [],
};

/** The names that a profile may use for the numbers in StorageInfo. */
export const STORAGE_NAMES = { type: StorageType, filesystem: FilesystemType, access: AccessCapability } as const;

/** `VID:PID`, as `lsusb` prints it. */
export const usbId = ({ usb }: Profile): string =>
  [usb.vendorId, usb.productId].map((id) => id.toString(16).padStart(4, '0')).join(':');
