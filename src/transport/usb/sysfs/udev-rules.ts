/** What udev's own rules, libgphoto2's and libmtp's make of a device. They are those of Debian 12. */
import { hex, isRootHub, modalias, upperHex } from './attributes.ts';
import type { EnumeratedDevice, Interface } from './enumeration.ts';
import type { Hwdb } from './hwdb.ts';
import { CONTROLLER } from './root-hub.ts';
import type { Properties, UdevRecord } from './uevent.ts';
import { usbId } from './usb-id.ts';

const Class = { PerInterface: 0, Communications: 2, StillImage: 6, Hub: 9, Miscellaneous: 0xef, Vendor: 0xff } as const;

const PROBED_CLASSES: readonly number[] = [
  Class.PerInterface,
  Class.Communications,
  Class.StillImage,
  Class.Miscellaneous,
  Class.Vendor,
];

/** The IDs that libmtp's rules keep `mtp-probe` away from, because probing upsets those devices. */
const NEVER_PROBED = /^(0670|0765|085c|0971|0cf3|03eb|04a9:22|04a9:3113|0471:083f|1db2:060)/;
const PRINTER_INTERFACE = ':0701';
const PTP_INTERFACE = ':060101:';

/** The verdict of libmtp's `mtp-probe`. The Still Image class alone does not convince it. */
function probesAsMtp(device: EnumeratedDevice): boolean {
  if (NEVER_PROBED.test(`${hex(device.idVendor, 4)}:${hex(device.idProduct, 4)}`)) return false;
  if (!PROBED_CLASSES.includes(device.bDeviceClass)) return false;
  const candidates = device.interfaces.filter(({ endpoints }) => endpoints.length === 3);
  if (candidates.some(({ name }) => name?.includes('MTP'))) return true;
  const classes = [device.bDeviceClass, ...candidates.map(({ bInterfaceClass }) => bInterfaceClass)];
  return classes.includes(Class.Vendor) && device.hasMtpCompatibleId;
}

/** udev's built-in `path_id`. `suffix` is the part of the kernel's name after the bus number. */
function pathId(suffix: string | undefined): Properties {
  const path = `platform-${CONTROLLER}${suffix ? `-usb-0:${suffix}` : ''}`;
  return { ID_PATH: path, ID_PATH_TAG: path.replace(/[:.]/g, '_') };
}

export function deviceRecord(device: EnumeratedDevice, hwdb: Hwdb): UdevRecord {
  const properties = {
    ...usbId(device),
    ...hwdb.lookUp(`usb:v${upperHex(device.idVendor, 4)}p${upperHex(device.idProduct, 4)}:${device.product ?? ''}`),
    ...pathId(isRootHub(device) ? undefined : String(device.port)),
  };
  const interfaces = properties.ID_USB_INTERFACES ?? '';
  if (interfaces.includes(PTP_INTERFACE)) Object.assign(properties, { ID_GPHOTO2: '1', GPHOTO2_DRIVER: 'PTP' });
  if (!interfaces.includes(PRINTER_INTERFACE) && probesAsMtp(device)) {
    Object.assign(properties, { ID_MTP_DEVICE: '1', ID_MEDIA_PLAYER: '1' });
  }
  // logind's rules give cameras and players to the user at the seat.
  const isForUser = Boolean(properties.ID_GPHOTO2 ?? properties.ID_MEDIA_PLAYER);
  const hasSeat = isForUser || device.bDeviceClass === Class.PerInterface || device.bDeviceClass === Class.Hub;
  if (!hasSeat) return { properties, tags: [] };
  return {
    properties: { ...properties, ID_FOR_SEAT: `usb-${properties.ID_PATH_TAG}` },
    tags: isForUser ? ['seat', 'uaccess'] : ['seat'],
  };
}

export function interfaceRecord(device: EnumeratedDevice, setting: Interface, hwdb: Hwdb): UdevRecord {
  const suffix = `${device.port}:${device.bConfigurationValue}.${setting.bInterfaceNumber}`;
  return { properties: { ...hwdb.lookUp(modalias(device, setting)), ...pathId(suffix) }, tags: [] };
}

/**
 * udevd runs the rules again for a departing device's `unbind`, when its attributes have gone. So that event and the
 * `remove` after it lack ID_MTP_DEVICE and the rest, and a program that waits for them misses the unplug.
 */
export const departedRecord = ({ properties: { ID_PATH, ID_PATH_TAG }, tags }: UdevRecord): UdevRecord => ({
  properties: { ID_PATH, ID_PATH_TAG },
  tags: [],
  formerTags: tags,
});
