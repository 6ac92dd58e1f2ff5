import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Endpoint, plugin } from '../../src/plugin.ts';
import { importDump } from '../../src/profile/import/import-dump.ts';
import { deviceListReply } from '../../src/transport/usb/usbip/usbip-messages.ts';
import { inspected } from '../inspect/support.ts';
import { extending, readXml } from '../profile/read.ts';
import { bytes, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { ADB_FIRST, attach, command, type Host, hex, IDLE, ok, profileWith } from './host.ts';

const CONFIGURATION = '80 06 0002 0000 ff00';
const OPEN_SESSION = command(0x1002, 0, 1);
const ADB_FIRST_DESCRIPTORS = hex(`09 02 3e00 02 01 00 c0 30
  09 04 00 00 02 ff4201 04  07 05 01 02 0002 00  07 05 81 02 0002 00
  09 04 01 00 03 060101 05  07 05 82 02 0002 00  07 05 02 02 0002 00  07 05 83 03 1c00 06`);
const ADB_FIRST_LAYOUT = {
  mtp: { number: 1, bulkIn: 0x82, bulkOut: 0x02, interruptIn: 0x83 },
  others: [
    {
      number: 0,
      interfaceClass: [0xff, 0x42, 1],
      name: 'ADB Interface',
      endpoints: [
        { address: 0x01, type: 'bulk' },
        { address: 0x81, type: 'bulk' },
      ],
    },
  ],
};

const adbFirst = () => ({ profile: profileWith(ADB_FIRST) });
const writeMtp = (host: Host, container: string) => host.submit({ endpoint: 0x02, data: bytes(container) }).result;

describe('the descriptors', () => {
  test('of android-adb have ADB after MTP', async () => {
    const { host } = await attach({ profile: 'android-adb' });
    expect(await host.control('80 06 0001 0000 ff00')).toBe(hex('12 01 0002 000000 40 d118 e24e 1005 01 02 03 01'));
    expect(await host.control(CONFIGURATION)).toBe(
      hex(`09 02 3e00 02 01 00 c0 30
           09 04 00 00 03 060101 04  07 05 81 02 0002 00  07 05 01 02 0002 00  07 05 82 03 1c00 06
           09 04 01 00 02 ff4201 05  07 05 02 02 0002 00  07 05 83 02 0002 00`),
    );
    expect(await host.control('80 06 0503 0904 ff00')).toBe(`1c03${hex(Buffer.from('ADB Interface', 'utf16le'))}`);
  });

  test("follow the profile, as do the compatible ID and USB/IP's list", async () => {
    const { host, usb } = await attach(adbFirst());
    expect(await host.control(CONFIGURATION)).toBe(ADB_FIRST_DESCRIPTORS);
    for (const requestType of ['c0', 'c1'])
      expect(await host.control(`${requestType} 01 0000 0400 1500`)).toBe(
        hex('28000000 0001 0400 01 00000000000000 01 01 4d5450'),
      );
    expect(hex(deviceListReply([usb]).subarray(-11))).toBe(hex('01 01 02  ff420100 06010100'));
  });
});

describe('with ADB at the usual addresses of MTP', () => {
  test('a command sent there is taken and never answered', async () => {
    const { host } = await attach(adbFirst());
    expect(await host.write(OPEN_SESSION)).toBe('ok');
    const read = host.submit({ endpoint: 0x81, length: 512 });
    await writeMtp(host, OPEN_SESSION);
    // Session_Already_Open would show that the first command had arrived.
    expect(await host.read(512, 0x82)).toBe(ok(0));
    expect(read.isPending).toBe(true);
    expect(await host.read(512, 0x84)).toBe('stall');
  });

  test("class requests act only at MTP's number, and the status has its addresses", async () => {
    const { host } = await attach(adbFirst());
    await writeMtp(host, 'ffff');
    const halted = hex('0c00 1f20 82000000 02000000');
    expect(await host.control('21 66 0000 0000 0000')).toBe('');
    expect(await host.control('a1 67 0000 0000 2400')).toBe('');
    expect(await host.control('01 0b 0000 0000 0000')).toBe('');
    expect(await host.control('a1 67 0000 0200 2400')).toBe('stall');
    expect(await host.control('a1 67 0000 0100 2400')).toBe(halted);
    expect(await host.control('21 66 0000 0100 0000')).toBe('');
    expect(await host.control('a1 67 0000 0100 2400')).toBe(IDLE);
  });

  test('each endpoint has its own halt', async () => {
    const { host } = await attach(adbFirst());
    const halts = () => Promise.all(['81', '82'].map((address) => host.control(`82 00 0000 ${address}00 0200`)));
    await host.control('02 03 0000 8100 0000');
    expect([await halts(), await host.read()]).toEqual([['0100', '0000'], 'stall']);
    await host.control('02 03 0000 8200 0000');
    await host.control('01 0b 0000 0000 0000');
    expect(await halts()).toEqual(['0000', '0100']);
  });

  test("plug-ins see only MTP's transfers, at the addresses in Endpoint", async () => {
    const [intercepted, heard]: [number[], number[]] = [[], []];
    const watcher = plugin('watcher', (device) => {
      device.on('usb', ({ endpoint }, result) => result && heard.push(endpoint));
      device.interceptUsb(({ endpoint, setup }, next) => {
        intercepted.push(setup?.index ?? endpoint);
        return next();
      });
    });
    const { host } = await attach({ ...adbFirst(), plugins: [watcher] });
    await host.write(OPEN_SESSION);
    await host.control('21 66 0000 0000 0000');
    await writeMtp(host, OPEN_SESSION);
    expect(await host.read(512, 0x82)).toBe(ok(0));
    await host.control('02 01 0000 8300 0000');
    expect(intercepted).toEqual([Endpoint.BulkOut, Endpoint.BulkIn, Endpoint.Interrupt]);
    expect(heard).toEqual([Endpoint.BulkOut, Endpoint.BulkIn, Endpoint.Control]);
  });

  test('WebUSB claims and releases each interface by itself', async () => {
    const webusb = (await start(adbFirst())).device.webusb();
    const usb = await webusb.requestDevice({ filters: [{ classCode: 0xff, subclassCode: 0x42 }] });
    await usb.open();
    await usb.claimInterface(0);
    expect(usb.configuration?.interfaces.map(({ claimed }) => claimed)).toEqual([true, false]);
    await expect(usb.transferIn(2, 512)).rejects.toMatchObject({ name: 'NotFoundError' });
    await expect(usb.claimInterface(2)).rejects.toMatchObject({ name: 'NotFoundError' });
    await usb.claimInterface(1);
    const [adbRead, mtpRead] = [usb.transferIn(1, 512), usb.transferIn(2, 512)];
    await usb.releaseInterface(0);
    await expect(adbRead).rejects.toMatchObject({ name: 'AbortError' });
    await usb.transferOut(2, new Uint8Array(bytes(OPEN_SESSION)));
    expect(hex(new Uint8Array((await mtpRead).data!.buffer))).toBe(ok(0));
  });
});

describe('a profile', () => {
  const adb = (number: number, address: string) =>
    `<Interface number="${number}" class="FF 42 01">\n<Endpoint address="${address}"/></Interface>`;

  test.each([
    [adb(1, '81'), "4: <Endpoint> has address 0x81, which MTP's bulkIn has too"],
    [adb(1, '10'), '4: <Endpoint> has address 0x10, which is out of range'],
    [adb(1, '80'), '4: <Endpoint> has address 0x80, which is out of range'],
    [adb(2, '83'), '3: <Interface> has number 2, but there is no interface 1'],
    [adb(0, '83'), '3: <Interface> has number 0, which the MTP interface has too'],
    ['<MtpInterface number="1"/>', '3: <MtpInterface> has number 1, but there is no interface 0'],
    ['<MtpInterface bulkIn="02"/>', '3: <MtpInterface> has bulkIn 0x02, which is an OUT address'],
    ['<MtpInterface bulkOut="83"/>', '3: <MtpInterface> has bulkOut 0x83, which is an IN address'],
    ['<MtpInterface bulkIn="82"/>', "3: <MtpInterface> has interruptIn 0x82, which MTP's bulkIn has too"],
  ])('is refused for %j', (interfaces, message) => {
    expect(() => readXml(extending(`<Usb>\n${interfaces}</Usb>`))).toThrow(`a.xml:${message}`);
  });

  test('inherits the interfaces unless it states one', () => {
    const layout = (usb: string) => readXml(extending(usb, 'android-adb')).profile.usb.layout;
    expect(layout('<Usb speed="full"/>')?.others).toHaveLength(1);
    expect(layout('<Usb><MtpInterface/></Usb>')).toBeUndefined();
  });
});

describe("a real device's interfaces are kept", () => {
  test('by inspect and the profile that it writes', async () => {
    const { file } = await inspected(adbFirst(), { route: 'usb' });
    expect(await (await attach({ profile: file })).host.control(CONFIGURATION)).toBe(ADB_FIRST_DESCRIPTORS);
  });

  test('by a recording, which is refused if they are damaged', async () => {
    const replay = join(folder(), 'it.mtprec');
    const withLayout = (layout: unknown) => {
      const usb = { vendorId: 1, productId: 2, release: 3, speed: 'high', interfaceName: 'MTP', layout };
      const device = { manufacturer: 'A', model: 'B', serialNumber: 'C', usb };
      writeFileSync(replay, `${JSON.stringify({ format: 'mtpsim-recording', version: 1, device })}\n`);
      return attach({ replay });
    };
    expect(await (await withLayout(ADB_FIRST_LAYOUT)).host.control(CONFIGURATION)).toBe(ADB_FIRST_DESCRIPTORS);
    for (const others of [[], [null], undefined])
      await expect(withLayout({ ...ADB_FIRST_LAYOUT, others })).rejects.toThrow('first line is damaged');
  });

  test("by import, as far as mtp-detect's probe shows them", () => {
    const dump = `USB low-level info:\n   idVendor: 1234\n   idProduct: 5678
Configuration 0, interface 1, altsetting 0:\n   Interface description contains the string "MTP"
Device info:\n   Manufacturer: A\n   Model: B\n   Device version: 1\n`;
    const { profile, notes } = importDump(Buffer.from(dump), 'dump.txt');
    expect(profile.usb.layout).toMatchObject({ mtp: { number: 1 }, others: [{ number: 0, endpoints: [] }] });
    expect(notes).toContainEqual(expect.stringContaining('MTP is interface 1'));
  });
});
