/** A device and its interfaces as the kernel's driver model has them, and the files that show them. */
import { basename } from 'node:path';
import {
  BUS_NUMBER,
  deviceAttributes,
  interfaceAttributes,
  isRootHub,
  minorOf,
  modalias,
  USB_DEVICE_MAJOR,
} from './attributes.ts';
import type { EnumeratedDevice, Interface } from './enumeration.ts';
import type { Hwdb } from './hwdb.ts';
import { CONTROLLER } from './root-hub.ts';
import { type Entries, file, folder, link } from './tree-writer.ts';
import { deviceRecord, interfaceRecord } from './udev-rules.ts';
import { databaseFile, type Properties, type UdevRecord, ueventFile } from './uevent.ts';

export const CONTROLLER_PATH = `/devices/platform/${CONTROLLER}`;
export const BUS_FOLDER = '/sys/bus/usb';
const ROOT_HUB_PATH = `${CONTROLLER_PATH}/usb${BUS_NUMBER}`;

/** The user owns the tree, so the owner's bits decide. A node that udev has not granted can still be read. */
const NodeMode = { Accessible: 0o664, Denied: 0o444 } as const;

export interface KernelObject {
  /** Below /sys. */
  readonly devpath: string;
  readonly driver: string | undefined;
  readonly attributes: Entries;
  /** The variables of its `uevent` file. */
  readonly variables: Properties;
  readonly udev: UdevRecord;
}

/** What can change while a device is plugged in. */
export interface DeviceState {
  readonly isConfigured: boolean;
  readonly isAccessible: boolean;
  driverOf(interfaceNumber: number): string | undefined;
}

/** One device at one moment. */
export interface Snapshot {
  readonly device: KernelObject;
  readonly interfaces: readonly KernelObject[];
  /** In microseconds of the monotonic clock. */
  readonly initializedAt: bigint;
  readonly entries: Entries;
}

const threeDigits = (value: number): string => String(value).padStart(3, '0');

const devpathOf = (device: EnumeratedDevice): string =>
  isRootHub(device) ? ROOT_HUB_PATH : `${ROOT_HUB_PATH}/${BUS_NUMBER}-${device.port}`;

const identity = (device: EnumeratedDevice): Properties => ({
  PRODUCT: [device.idVendor, device.idProduct, device.bcdDevice].map((id) => id.toString(16)).join('/'),
  TYPE: `${device.bDeviceClass}/${device.bDeviceSubClass}/${device.bDeviceProtocol}`,
});

function deviceObject(device: EnumeratedDevice, isConfigured: boolean, hwdb: Hwdb): KernelObject {
  const [BUSNUM, DEVNUM] = [threeDigits(BUS_NUMBER), threeDigits(device.address)];
  const driver = 'usb';
  return {
    devpath: devpathOf(device),
    driver,
    attributes: deviceAttributes(device, isConfigured),
    variables: {
      MAJOR: String(USB_DEVICE_MAJOR),
      MINOR: String(minorOf(device)),
      DEVNAME: `bus/usb/${BUSNUM}/${DEVNUM}`,
      DEVTYPE: 'usb_device',
      DRIVER: driver,
      ...identity(device),
      BUSNUM,
      DEVNUM,
    },
    udev: deviceRecord(device, hwdb),
  };
}

function interfaceObject(device: EnumeratedDevice, setting: Interface, state: DeviceState, hwdb: Hwdb): KernelObject {
  const name = `${BUS_NUMBER}-${device.port}:${device.bConfigurationValue}.${setting.bInterfaceNumber}`;
  // The driver's name becomes a folder's name and a property's value.
  const driver = state.driverOf(setting.bInterfaceNumber)?.replace(/[^\w-]/g, '_');
  return {
    devpath: `${devpathOf(device)}/${name}`,
    driver,
    attributes: interfaceAttributes(device, setting),
    variables: {
      DEVTYPE: 'usb_interface',
      DRIVER: driver,
      ...identity(device),
      INTERFACE: `${setting.bInterfaceClass}/${setting.bInterfaceSubClass}/${setting.bInterfaceProtocol}`,
      MODALIAS: modalias(device, setting),
    },
    udev: interfaceRecord(device, setting, hwdb),
  };
}

const folderEntries = ({ attributes, variables, driver }: KernelObject): Entries => ({
  ...attributes,
  uevent: file(ueventFile(variables)),
  subsystem: link(BUS_FOLDER),
  driver: driver ? link(`${BUS_FOLDER}/drivers/${driver}`) : undefined,
});

function busLinks({ devpath, driver }: KernelObject): Entries {
  const folders = driver ? [`drivers/${driver}`, 'devices'] : ['devices'];
  return Object.fromEntries(
    folders.map((name) => [`${BUS_FOLDER}/${name}/${basename(devpath)}`, link(`/sys${devpath}`)]),
  );
}

export function takeSnapshot(
  source: EnumeratedDevice,
  state: DeviceState,
  hwdb: Hwdb,
  initializedAt: bigint,
): Snapshot {
  const device = deviceObject(source, state.isConfigured, hwdb);
  const interfaces = source.interfaces
    .filter(({ bAlternateSetting }) => state.isConfigured && bAlternateSetting === 0)
    .map((setting) => interfaceObject(source, setting, state, hwdb));
  const number = `${USB_DEVICE_MAJOR}:${minorOf(source)}`;
  const record = ({ udev }: KernelObject) => file(databaseFile(udev, initializedAt));
  const forInterfaces = (entriesOf: (object: KernelObject, name: string) => Entries): Entries =>
    Object.assign({}, ...interfaces.map((object) => entriesOf(object, basename(object.devpath))));
  // Programs find a device by its node or its link in /sys/bus, so those come after all that they lead to.
  const entries = {
    [`/run/udev/data/c${number}`]: record(device),
    ...forInterfaces((object, name) => ({ [`/run/udev/data/+usb:${name}`]: record(object) })),
    [`/sys${device.devpath}`]: folder({
      ...folderEntries(device),
      ...forInterfaces((object, name) => ({ [name]: folder(folderEntries(object)) })),
    }),
    [`/sys/dev/char/${number}`]: link(`/sys${device.devpath}`),
    [`/dev/${device.variables.DEVNAME}`]: file(
      source.descriptors,
      state.isAccessible ? NodeMode.Accessible : NodeMode.Denied,
    ),
    ...forInterfaces(busLinks),
    ...busLinks(device),
  };
  return { device, interfaces, initializedAt, entries };
}
