/** The descriptors and strings that a function writes to ep0 to register itself (linux/usb/functionfs.h). */

import { USB_SPEEDS } from '../../../profile/profile.ts';
import { Writer } from '../../../protocol/bytes.ts';
import {
  compatibleIdFunction,
  interfaceDescriptors,
  mtpInterfaceOf,
  OsFeature,
  type UsbDescription,
  usbString,
} from '../model/descriptors.ts';

const Magic = { Strings: 2, DescriptorsV2: 3 } as const;
const HAS_ALL_SPEEDS = 0b111;
const HAS_OS_DESCRIPTORS = 0b1000;
const US_ENGLISH = 0x0409;

function blob(magic: number, fields: readonly number[], body: (writer: Writer) => void): Buffer {
  const writer = new Writer();
  for (const field of [magic, 0, ...fields]) writer.uint(4, field);
  body(writer);
  writer.patchUint32(4, writer.length);
  return writer.finish();
}

export function descriptorBlob(usb: UsbDescription): Buffer {
  const { interfaceName, hasOsDescriptors } = usb;
  const sets = USB_SPEEDS.map((speed) => interfaceDescriptors(mtpInterfaceOf(usb), interfaceName ? 1 : 0, speed));
  const flags = HAS_ALL_SPEEDS | (hasOsDescriptors ? HAS_OS_DESCRIPTORS : 0);
  return blob(
    Magic.DescriptorsV2,
    [flags, ...sets.map(({ length }) => length), ...(hasOsDescriptors ? [1] : [])],
    (writer) => {
      writer.bytes(Uint8Array.from(sets.flat(2)));
      if (!hasOsDescriptors) return;
      const entry = compatibleIdFunction(0);
      // The interface, the length, version 1 (the only one that every kernel takes), the feature, one function.
      writer.uint(1, 0);
      writer.uint(4, 11 + entry.length);
      for (const field of [1, OsFeature.CompatibleId, 1]) writer.uint(2, field);
      writer.bytes(Uint8Array.from(entry));
    },
  );
}

export const stringBlob = ({ interfaceName }: UsbDescription): Buffer =>
  blob(Magic.Strings, interfaceName ? [1, 1] : [0, 0], (writer) => {
    if (!interfaceName) return;
    writer.uint(2, US_ENGLISH);
    writer.bytes(Buffer.from(`${usbString(interfaceName)}\0`));
  });
