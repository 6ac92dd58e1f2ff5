import type { StoreSettings } from '../profile/store-settings.ts';
import { Response } from '../protocol/codes.ts';
import { AccessCapability, StorageType } from '../protocol/constants.ts';
import type { StorageInfo } from '../protocol/datasets.ts';
import { MtpError } from '../protocol/errors.ts';
import { Space } from './space.ts';
import { FolderObject } from './tree/store-object.ts';
import type { Medium } from './write/medium.ts';

/** The date of objects that have none of their own. Local noon reads the same on the wire in every time zone. */
export const FIXED_DATE = new Date(2024, 0, 1, 12).getTime();

export class Storage {
  readonly settings: StoreSettings;
  readonly medium: Medium;
  readonly space: Space;
  readonly root: FolderObject;
  /** The one in its settings, until it returns as a new card. */
  id: number;
  /** False while its card is out. */
  inserted = true;
  /** True while its host folder cannot be reached. */
  isRootMissing = false;
  description: string;
  /** Whether any object in it has changed since it was mounted. */
  isAltered = false;

  constructor(settings: StoreSettings, medium: Medium) {
    this.settings = settings;
    this.id = settings.id;
    this.medium = medium;
    this.description = settings.description;
    this.space = new Space(settings, () => !this.isRootMissing);
    this.root = new FolderObject(0, this, undefined, '', FIXED_DATE);
  }

  /** To an initiator, a missing host folder is a card that has been pulled. */
  get hasMedium(): boolean {
    return this.inserted && !this.isRootMissing;
  }

  /** MTP 1.1 §5.2.1: the ID of its slot, with no medium in it. */
  get emptySlotId(): number {
    return this.id - (this.id % 0x1_0000);
  }

  get isRemovable(): boolean {
    return this.settings.type === StorageType.RemovableRAM || this.settings.type === StorageType.RemovableROM;
  }

  get isWritable(): boolean {
    return this.settings.access === AccessCapability.ReadWrite;
  }

  get allowsDeletion(): boolean {
    return this.settings.access !== AccessCapability.ReadOnly;
  }

  /** A write-through store is the user's real data, so one request may empty it only if the user has allowed that. */
  get allowsWiping(): boolean {
    return this.settings.mode !== 'write' || this.settings.allowFormat;
  }

  requireFormat(format: number): void {
    if (this.settings.service?.formats.includes(format) === false) throw new MtpError(Response.InvalidObjectFormatCode);
  }

  requireWritable(): void {
    if (!this.isWritable) throw new MtpError(Response.StoreReadOnly);
  }

  info(): StorageInfo {
    const { capacity, free } = this.space.measure();
    const { fixedCapacity, fixedFree }: Partial<StoreSettings> = this.space.isAdjusted ? {} : this.settings;
    return {
      storageType: this.settings.type,
      filesystemType: this.settings.filesystem,
      accessCapability: this.settings.access,
      maxCapacity: fixedCapacity ?? BigInt(capacity),
      freeSpaceInBytes: fixedFree ?? BigInt(free),
      freeSpaceInObjects: this.settings.freeObjects,
      storageDescription: this.description,
      volumeIdentifier: this.settings.volume,
    };
  }
}
