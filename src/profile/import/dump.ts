import type { DevicePropDesc, ObjectPropDesc } from '../../protocol/datasets.ts';
import type { FixedReply, StorageProfile, UsbIdentity } from '../profile.ts';

/** The vendor extension ID by which initiators know MTP. */
export const MICROSOFT_EXTENSION = 6;

export interface DumpedFormat {
  readonly code: number;
  /** A number is the code of a property that is listed but not described. */
  readonly properties?: readonly (ObjectPropDesc | number)[] | undefined;
  /** Set where the tool stopped listing properties, so that the device may have more. */
  readonly isPartial?: boolean | undefined;
}

export interface DumpedIdentity {
  readonly manufacturer?: string | undefined;
  readonly model?: string | undefined;
  readonly deviceVersion?: string | undefined;
  readonly serialNumber?: string | undefined;
  readonly standardVersion?: number | undefined;
  readonly functionalMode?: number | undefined;
  readonly extensionId?: number | undefined;
  readonly extensionVersion?: number | undefined;
  readonly extensionDescription?: string | undefined;
}

/** What a dump says of one device, and no more. Undefined is "not said"; an empty list is "has none". */
export interface Dump {
  readonly tool: 'mtp-detect' | 'gphoto2';
  readonly identity: DumpedIdentity;
  readonly usb: Partial<UsbIdentity>;
  readonly operations?: readonly number[] | undefined;
  /** Whether the device has these operations, for a dump that says so only in words. */
  readonly abilities?: ReadonlyMap<number, boolean> | undefined;
  readonly events?: readonly number[] | undefined;
  /** A number is the code of a property that is listed but not described. */
  readonly deviceProperties?: readonly (DevicePropDesc | number)[] | undefined;
  readonly captureFormats?: readonly number[] | undefined;
  readonly formats?: readonly DumpedFormat[] | undefined;
  /** The data type of ObjectSize, where only that is known of it. */
  readonly objectSizeType?: number | undefined;
  readonly storages?: readonly StorageProfile[] | undefined;
  readonly replies: readonly FixedReply[];
  readonly notes: readonly string[];
}

export const codeOf = (entry: { readonly code: number } | number): number =>
  typeof entry === 'number' ? entry : entry.code;
