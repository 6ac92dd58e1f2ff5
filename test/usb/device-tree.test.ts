/** The expected text is what Linux 6.1 and udev 252 show for the same devices, but for the controller's name. */
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import type { DeviceOptions } from '../../src/index.ts';
import { UsbHost } from '../../src/transport/usb/bus/usb-host.ts';
import { DeviceTree } from '../../src/transport/usb/sysfs/device-tree.ts';
import { folder } from '../support/folders.ts';
import { hex, profileWith } from './host.ts';

const DEVICE = 'sys/bus/usb/devices/1-1';
const INTERFACE = 'sys/bus/usb/devices/1-1:1.0';
const DEVPATH = '/devices/platform/mtpsim/usb1/1-1';
const RECORD = 'run/udev/data/c189:1';

const withUsb = (attributes: string): DeviceOptions => ({ profile: profileWith(`<Usb ${attributes}/>`) });

async function plugged(options: DeviceOptions = {}, hwdb: Record<string, string> = {}) {
  const settings = resolveSettings(options, LIBRARY_DEFAULTS);
  const simulator = await Simulator.start(settings);
  const host = new UsbHost('usbip');
  const add = (port: number) => host.add(port, simulator.responder, settings.usb);
  const usb = add(1);
  usb.plug();
  const root = folder({});
  const state = { driver: undefined as string | undefined, isAccessible: true };
  const messages: { group: number; payload: Buffer; isListed: boolean }[] = [];
  const tree = new DeviceTree(host, root, {
    emit: (group, payload) =>
      messages.push({ group, payload: Buffer.from(payload), isListed: existsSync(join(root, DEVICE)) }),
    driverOf: () => state.driver,
    isAccessible: () => state.isAccessible,
    hwdbFolders: [folder(hwdb), join(root, 'missing')],
  });
  onTestFinished(() => {
    tree.close();
    for (const device of host.devices) device.unplug();
    return simulator.stop();
  });
  const read = (path: string) => readFileSync(join(root, path), 'utf8');
  const list = (path: string) => readdirSync(join(root, path)).sort();
  /** A folder's text files and links. */
  const contents = (path: string) =>
    Object.fromEntries(
      list(path).flatMap((name) => {
        const stats = lstatSync(join(root, path, name));
        if (stats.isDirectory() || name === 'descriptors') return [];
        return [[name, stats.isFile() ? read(`${path}/${name}`) : `-> ${readlinkSync(join(root, path, name))}`]];
      }),
    );
  /** The first line of each kernel message since the last call. */
  const events = () =>
    messages
      .splice(0)
      .filter(({ group }) => group === 1)
      .map(({ payload }) => payload.toString().replace(/@.*?([^/\0]+)\0.*/s, ' $1'));
  return { usb, add, tree, root, state, messages, read, list, contents, events };
}

test('a device that leaves and returns has a new node, and the events come in the order of Linux', async () => {
  const { usb, list, read, events } = await plugged();
  expect(events()).toEqual([]);
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', '1-1', '1-1:1.0', 'usb1']);
  usb.unplug();
  expect(events()).toEqual(['remove 1-1:1.0', 'unbind 1-1', 'remove 1-1']);
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', 'usb1']);
  expect(list('sys/bus/usb/drivers/usb')).toEqual(['usb1']);
  expect(list('run/udev/data')).toEqual(['+usb:1-0:1.0', 'c189:0']);
  usb.plug();
  expect(events()).toEqual(['add 1-1', 'add 1-1:1.0', 'bind 1-1']);
  expect(list('dev/bus/usb/001')).toEqual(['001', '003']);
  expect(list('sys/dev/char')).toEqual(['189:0', '189:2']);
  expect(read('sys/dev/char/189:2/devnum')).toBe('3\n');
});

test('a device, its interface and its endpoints have the attributes of Linux', async () => {
  const { contents, list, root } = await plugged({ profile: 'android-phone' });
  expect(contents(DEVICE)).toEqual({
    authorized: '1\n',
    avoid_reset_quirk: '0\n',
    bConfigurationValue: '1\n',
    bDeviceClass: '00\n',
    bDeviceProtocol: '00\n',
    bDeviceSubClass: '00\n',
    bMaxPacketSize0: '64\n',
    bMaxPower: '96mA\n',
    bNumConfigurations: '1\n',
    bNumInterfaces: ' 1\n',
    bcdDevice: '0510\n',
    bmAttributes: 'c0\n',
    busnum: '1\n',
    configuration: '',
    dev: '189:1\n',
    devnum: '2\n',
    devpath: '1\n',
    driver: '-> ../../../../../bus/usb/drivers/usb',
    idProduct: '4ee1\n',
    idVendor: '18d1\n',
    ltm_capable: 'no\n',
    manufacturer: 'MtpSim\n',
    maxchild: '0\n',
    product: 'Android Phone\n',
    quirks: '0x0\n',
    removable: 'unknown\n',
    rx_lanes: '1\n',
    serial: '000000000000000000000000A11D0001\n',
    speed: '480\n',
    subsystem: '-> ../../../../../bus/usb',
    tx_lanes: '1\n',
    uevent:
      'MAJOR=189\nMINOR=1\nDEVNAME=bus/usb/001/002\nDEVTYPE=usb_device\nDRIVER=usb\n' +
      'PRODUCT=18d1/4ee1/510\nTYPE=0/0/0\nBUSNUM=001\nDEVNUM=002\n',
    version: ' 2.00\n',
  });
  expect(contents(INTERFACE)).toEqual({
    authorized: '1\n',
    bAlternateSetting: ' 0\n',
    bInterfaceClass: '06\n',
    bInterfaceNumber: '00\n',
    bInterfaceProtocol: '01\n',
    bInterfaceSubClass: '01\n',
    bNumEndpoints: '03\n',
    interface: 'MTP\n',
    modalias: 'usb:v18D1p4EE1d0510dc00dsc00dp00ic06isc01ip01in00\n',
    subsystem: '-> ../../../../../../bus/usb',
    supports_autosuspend: '1\n',
    uevent:
      'DEVTYPE=usb_interface\nPRODUCT=18d1/4ee1/510\nTYPE=0/0/0\nINTERFACE=6/1/1\n' +
      'MODALIAS=usb:v18D1p4EE1d0510dc00dsc00dp00ic06isc01ip01in00\n',
  });
  expect(list(INTERFACE).filter((name) => name.startsWith('ep_'))).toEqual(['ep_01', 'ep_81', 'ep_82']);
  expect(contents(`${INTERFACE}/ep_82`)).toEqual({
    bEndpointAddress: '82\n',
    bInterval: '06\n',
    bLength: '07\n',
    bmAttributes: '03\n',
    direction: 'in\n',
    interval: '4ms\n',
    type: 'Interrupt\n',
    uevent: '',
    wMaxPacketSize: '001c\n',
  });
  expect(contents(`${DEVICE}/ep_00`)).toMatchObject({ direction: 'both\n', interval: '0ms\n', type: 'Control\n' });
  const descriptors = hex(`12 01 0002 000000 40 d118 e14e 1005 010203 01  09 02 2700 01 01 00 c0 30
    09 04 00 00 03 060101 04  07 05 81 02 0002 00  07 05 01 02 0002 00  07 05 82 03 1c00 06`);
  expect(readFileSync(join(root, DEVICE, 'descriptors'), 'hex')).toBe(descriptors);
  expect(readFileSync(join(root, 'dev/bus/usb/001/002'), 'hex')).toBe(descriptors);
});

test.each([
  ['full', '12', '0040', '0040', '480', '0002'],
  ['super', '5000', '0200', '0400', '5000', '0003'],
] as const)('a device at %s speed is under a root hub that can carry it', async (usbSpeed, ...expected) => {
  const { read } = await plugged({ usbSpeed });
  const paths = ['speed', 'ep_00/wMaxPacketSize', '1-1:1.0/ep_81/wMaxPacketSize'].map((name) => `${DEVICE}/${name}`);
  paths.push('sys/bus/usb/devices/usb1/speed', 'sys/bus/usb/devices/usb1/idProduct');
  expect(paths.map((path) => read(path).trim())).toEqual(expected);
  expect(read(`${INTERFACE}/ep_82/interval`)).toBe('4ms\n');
  expect(read(`${DEVICE}/bMaxPower`)).toBe('96mA\n');
});

test("udev's record has usb_id's properties, and the hardware database's", async () => {
  const { read } = await plugged(
    { profile: 'android-phone' },
    {
      '20-usb-vendor-model.hwdb':
        'usb:v18D1*\n ID_VENDOR_FROM_DATABASE=Google Inc.\n\n# usb:v18D1*\nusb:v18D1p4EE2*\n ID_MODEL_FROM_DATABASE=Other\n',
      '20-libgphoto2-6.hwdb': 'usb:v*ic06isc01ip01*\nusb:v0001p0001*\n GPHOTO2_DRIVER=PTP\n ID_GPHOTO2=1\n',
    },
  );
  const identity = (prefix: string) =>
    [
      'MODEL=Android_Phone',
      'MODEL_ENC=Android\\x20Phone',
      'MODEL_ID=4ee1',
      'SERIAL=MtpSim_Android_Phone_000000000000000000000000A11D0001',
      'SERIAL_SHORT=000000000000000000000000A11D0001',
      'VENDOR=MtpSim',
      'VENDOR_ENC=MtpSim',
      'VENDOR_ID=18d1',
      'REVISION=0510',
    ].map((line) => prefix + line);
  const lines = (path: string) => read(path).trimEnd().split('\n');
  expect(lines(RECORD)).toEqual([
    expect.stringMatching(/^I:\d+$/),
    'E:ID_BUS=usb',
    ...identity('E:ID_'),
    ...identity('E:ID_USB_'),
    'E:ID_USB_INTERFACES=:060101:',
    'E:ID_VENDOR_FROM_DATABASE=Google Inc.',
    'E:ID_PATH=platform-mtpsim-usb-0:1',
    'E:ID_PATH_TAG=platform-mtpsim-usb-0_1',
    'E:ID_GPHOTO2=1',
    'E:GPHOTO2_DRIVER=PTP',
    'E:ID_MTP_DEVICE=1',
    'E:ID_MEDIA_PLAYER=1',
    'E:ID_FOR_SEAT=usb-platform-mtpsim-usb-0_1',
    'G:seat',
    'G:uaccess',
    'Q:seat',
    'Q:uaccess',
    'V:1',
  ]);
  expect(lines('run/udev/data/+usb:1-1:1.0').slice(1)).toEqual([
    'E:GPHOTO2_DRIVER=PTP',
    'E:ID_GPHOTO2=1',
    'E:ID_VENDOR_FROM_DATABASE=Google Inc.',
    'E:ID_PATH=platform-mtpsim-usb-0:1:1.0',
    'E:ID_PATH_TAG=platform-mtpsim-usb-0_1_1_0',
    'V:1',
  ]);
});

test.each([
  ['an interface named MTP', 'interface="RIM MS/MTP"', true],
  ['the Still Image class alone', 'interface="PTP"', false],
  ["an ID on libmtp's list", 'interface="PTP" vendorId="041e" productId="411e"', true],
  ['a vendor class and OS descriptors', 'interface="" deviceClass="ff 00 00"', true],
  ['a class that is not probed', 'deviceClass="08 00 00"', false],
  ['an ID that is not probed', 'vendorId="04a9" productId="3113"', false],
])("libmtp's rules judge a device with %s", async (_, attributes, isMtp) => {
  const { read } = await plugged(withUsb(attributes), { '69-libmtp.hwdb': 'usb:v041Ep411E*\n ID_MTP_DEVICE=1\n' });
  expect(read(RECORD).includes('E:ID_MTP_DEVICE=1\n')).toBe(isMtp);
  expect(read(RECORD)).toContain('E:ID_GPHOTO2=1\n');
});

test("a device's strings cannot forge a property", async () => {
  const { usb, tree, read, messages } = await plugged();
  usb.description = {
    ...usb.description,
    manufacturer: '  Ac/me,  é\\x41 Co \0ID_X=1',
    product: 'One\nE:ID_X=1',
    serialNumber: '1\nE:ID_X=1',
  };
  tree.refresh(usb);
  expect(read(`${DEVICE}/manufacturer`)).toBe('  Ac/me,  é\\x41 Co \n');
  expect(read(`${DEVICE}/product`)).toBe('One\nE:ID_X=1\n');
  expect(read(RECORD).match(/^E:ID_(X|MODEL|SERIAL|VENDOR).*/gm)).toEqual([
    'E:ID_MODEL=One_E:ID_X=1',
    'E:ID_MODEL_ENC=One\\x0aE:ID_X=1',
    'E:ID_MODEL_ID=0100',
    'E:ID_SERIAL=Ac_me__é\\x41_Co_One_E:ID_X=1',
    'E:ID_VENDOR=Ac_me__é\\x41_Co',
    'E:ID_VENDOR_ENC=\\x20\\x20Ac\\x2fme\\x2c\\x20\\x20é\\x5cx41\\x20Co\\x20',
    'E:ID_VENDOR_ID=1d6b',
  ]);
  expect(messages).toEqual([]);
});

test("each event goes out in the kernel's form and in udev's, after the tree has changed", async () => {
  const { usb, messages } = await plugged();
  usb.unplug();
  usb.plug();
  expect(messages.map(({ group }) => group).join('')).toBe('121212121212');
  expect(messages.map(({ isListed }) => Number(isListed)).join('')).toBe('000000111111');
  const text = (index: number, start = 0) => messages[index]!.payload.toString('utf8', start).replaceAll('\0', ' ');
  expect(text(6)).toBe(
    `add@${DEVPATH} ACTION=add DEVPATH=${DEVPATH} SUBSYSTEM=usb MAJOR=189 MINOR=2 DEVNAME=bus/usb/001/003 ` +
      'DEVTYPE=usb_device PRODUCT=1d6b/100/100 TYPE=0/0/0 BUSNUM=001 DEVNUM=003 SEQNUM=4 ',
  );
  const { payload } = messages[7]!;
  expect(payload.toString('hex', 0, 20)).toBe(hex('6c69627564657600 feedcafe 28000000 28000000'));
  expect(payload.readUInt32LE(20)).toBe(payload.length - 40);
  expect(text(7, 40)).toMatch(/^ACTION=add .* ID_MTP_DEVICE=1 .* TAGS=:seat:uaccess: CURRENT_TAGS=:seat:uaccess: $/);
  expect(text(10)).toContain(' DRIVER=usb ');
  expect(text(5, 40).replace(/INITIALIZED=\d+/, 'INITIALIZED=1')).toBe(
    `ACTION=remove DEVPATH=${DEVPATH} SUBSYSTEM=usb MAJOR=189 MINOR=1 DEVNAME=/dev/bus/usb/001/002 ` +
      'DEVTYPE=usb_device PRODUCT=1d6b/100/100 TYPE=0/0/0 BUSNUM=001 DEVNUM=002 SEQNUM=3 USEC_INITIALIZED=1 ' +
      'ID_PATH=platform-mtpsim-usb-0:1 ID_PATH_TAG=platform-mtpsim-usb-0_1 TAGS=:seat:uaccess: ',
  );
});

test("a driver's binding shows as a link, and causes events unless it is a program's claim", async () => {
  const { usb, tree, state, contents, list, events } = await plugged();
  const bind = (driver: string | undefined) => {
    state.driver = driver;
    tree.refresh(usb);
    return events();
  };
  expect(bind('usb-storage')).toEqual(['bind 1-1:1.0']);
  expect(list('sys/bus/usb/drivers/usb-storage')).toEqual(['1-1:1.0']);
  expect(bind('usbfs')).toEqual(['unbind 1-1:1.0']);
  expect(list('sys/bus/usb/drivers/usb-storage')).toEqual([]);
  expect(contents(INTERFACE).driver).toBe('-> ../../../../../../bus/usb/drivers/usbfs');
  expect(bind(undefined)).toEqual([]);
  expect(list(INTERFACE)).not.toContain('driver');
  bind('../a\nX=1');
  expect(contents(INTERFACE).uevent).toContain('\nDRIVER=___a_X_1\nPRODUCT=');
});

test('a device that is not configured keeps its folder and loses its interfaces', async () => {
  const { usb, tree, root, contents, list, events } = await plugged();
  const inode = () => lstatSync(join(root, 'sys', DEVPATH)).ino;
  const before = inode();
  usb.configure(false);
  tree.refresh(usb);
  expect(events()).toEqual(['remove 1-1:1.0']);
  expect(contents(DEVICE)).toMatchObject({ bConfigurationValue: '', bNumInterfaces: '', bMaxPower: '' });
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', '1-1', 'usb1']);
  usb.configure(true);
  tree.refresh(usb);
  expect(events()).toEqual(['add 1-1:1.0']);
  expect(inode()).toBe(before);
});

test('a node cannot be written while permission is denied', async () => {
  const { usb, tree, root, state } = await plugged();
  const mode = () => lstatSync(join(root, 'dev/bus/usb/001/002')).mode;
  expect(mode() & 0o777).toBe(0o664);
  state.isAccessible = false;
  tree.refresh(usb);
  expect(mode() & 0o622).toBe(0o400);
});

test('devices come and go separately, until the tree is closed', async () => {
  const { usb, add, tree, list, events } = await plugged();
  const second = add(12);
  second.plug();
  usb.unplug();
  tree.refresh(usb);
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', '1-12', '1-12:1.0', 'usb1']);
  expect(events()).toHaveLength(6);
  tree.close();
  second.configure(false);
  tree.refresh(second);
  second.unplug();
  expect(events()).toEqual([]);
});

test('a composite device has a folder for each interface', async () => {
  const { usb, list, read, events } = await plugged({ profile: 'android-adb' });
  expect(list(`${DEVICE}/1-1:1.1`).filter((name) => name.startsWith('ep_'))).toEqual(['ep_02', 'ep_83']);
  expect(read(`${DEVICE}/1-1:1.1/interface`)).toBe('ADB Interface\n');
  expect(read(`${DEVICE}/bNumInterfaces`)).toBe(' 2\n');
  expect(read(RECORD)).toContain('\nE:ID_USB_INTERFACES=:060101:ff4201:\n');
  usb.unplug();
  expect(events()).toEqual(['remove 1-1:1.0', 'remove 1-1:1.1', 'unbind 1-1', 'remove 1-1']);
});
