/** The section of storages. */

import type { StorageProfile } from '../../profile.ts';
import { blocksIn } from '../limits.ts';
import { found, hexNumber, printedSize, printedString } from '../printed.ts';
import { readFields } from './sections.ts';

const LABELS = [
  'StorageType',
  'FilesystemType',
  'AccessCapability',
  'MaxCapacity',
  'FreeSpaceInBytes',
  'FreeSpaceInObjects',
  'StorageDescription',
  'VolumeIdentifier',
] as const;

const code = (text: string | undefined): number | undefined => found(text, /^\s*0x([\da-f]{4})/i, hexNumber);
const size = (text: string | undefined): number | bigint | undefined => found(text, /^\s*(-?\d{1,20})/, printedSize);
const string = (text: string | undefined): string | undefined => (text === undefined ? text : printedString(text));

function readStorage(text: string): StorageProfile {
  const fields = readFields(text, LABELS);
  const freeObjects = size(fields.FreeSpaceInObjects);
  return {
    id: found(text, /^\s*0x([\da-f]{8})/i, hexNumber),
    description: string(fields.StorageDescription),
    volume: string(fields.VolumeIdentifier),
    type: code(fields.StorageType),
    filesystem: code(fields.FilesystemType),
    access: code(fields.AccessCapability),
    capacity: size(fields.MaxCapacity),
    free: size(fields.FreeSpaceInBytes),
    freeObjects: freeObjects === undefined ? undefined : Number(BigInt.asUintN(32, BigInt(freeObjects))),
  };
}

/** Where the text is cut off within a number, the digits that are left would pass for a smaller one. */
export const readStorages = (text: string, isCutOff: boolean): StorageProfile[] =>
  blocksIn(isCutOff ? text.replace(/(Capacity|InBytes|InObjects): *-?\d+$/, '$1:') : text, /StorageID:/g).map(
    ({ body }) => readStorage(body),
  );
