/** On two dummy interfaces of the guest, which has no way out. */
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { type GuestDevice, launchDevice, startDevice } from './device.ts';
import { eventually, guest, sharedFolder } from './guest.ts';

const [NEAR, FAR] = ['192.0.2.1', '198.51.100.1'];
const GROUP = '239.255.255.250';
const DEVICE_TYPE = 'urn:microsoft-com:device:mtp:1';
const SERVICE_TYPE = 'urn:microsoft-com:service:MtpNullService:1';
const NAME = 'Rock & <Roll> é';

const ssdpSockets = async () => (await guest.sh('cat /proc/net/udp')).match(/:076C /g)?.length ?? 0;

beforeAll(() =>
  guest.sh(
    `modprobe dummy numdummies=2
     busybox ip address add $1/24 dev dummy0; busybox ip link set dummy0 multicast on up
     busybox ip address add $2/24 dev dummy1; busybox ip link set dummy1 multicast on up`,
    NEAR,
    FAR,
  ),
);
afterAll(() => guest.sh('modprobe -r dummy'));

/** Each device's name for a target, with its location, as GSSDP finds them. */
async function discover(network: string, target = 'ssdp:all') {
  const found = await guest.sh('gssdp-discover --interface "$1" --target "$2" --timeout 2', network, target);
  return Object.fromEntries([...found.matchAll(/USN: +(\S+)\n +Location: +(\S+)/g)].map(([, usn, url]) => [usn, url]));
}

async function http(url: string, method = 'GET') {
  const { host, pathname } = new URL(url);
  const input = `${method} ${pathname} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`;
  const { stdout } = await guest.run('socat', ['-,ignoreeof', `TCP:${host}`], { input });
  const [head, body] = stdout.split('\r\n\r\n');
  return { head, body, xml: () => new XMLParser({ ignoreAttributes: false, parseTagValue: false }).parse(body, true) };
}

describe('a device that listens on a network', () => {
  const ini = `[Device]\nFriendlyName=${NAME}\n[NetworkAssociation]\nAuthenticateInitiator=1\n`;
  let device: GuestDevice;
  let found: Record<string, string>;
  let udn: string;

  beforeAll(async () => {
    device = await launchDevice(['/i', '--host', NEAR, '--config', join(sharedFolder({ 'a.ini': ini }), 'a.ini')]);
    found = await discover('dummy0');
    udn = Object.keys(found).sort()[0];
  });
  afterAll(async () => expect(await device.stop()).toMatchObject({ status: 0, stderr: '' }));

  test('is found under its four names, and by its type', async () => {
    expect(udn).toMatch(/^uuid:[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    expect(Object.keys(found).sort()).toEqual([
      udn,
      ...['upnp:rootdevice', DEVICE_TYPE, SERVICE_TYPE].map((target) => `${udn}::${target}`),
    ]);
    expect(Object.keys(await discover('dummy0', DEVICE_TYPE))).toEqual([`${udn}::${DEVICE_TYPE}`]);
  });

  test('does not answer a search from another network', async () => {
    const input = `M-SEARCH * HTTP/1.1\r\nHOST: ${NEAR}:1900\r\nMAN: "ssdp:discover"\r\nST: upnp:rootdevice\r\n\r\n`;
    const search = async (from: string) =>
      (await guest.run('socat', ['-t', '2', '-', `UDP4-DATAGRAM:${NEAR}:1900,bind=${from}`], { input })).stdout;
    expect(await Promise.all([search(NEAR), search(FAR)])).toEqual([
      expect.stringMatching(/^HTTP\/1.1 200 OK\r\n/),
      '',
    ]);
  });

  test('describes itself and its empty service', async () => {
    const { head, xml } = await http(found[udn]);
    expect(head).toMatch(/^HTTP\/1.1 200 OK\r\nContent-Type: text\/xml; charset="utf-8"/);
    const { root } = xml();
    expect(root).toMatchObject({
      '@_xmlns': 'urn:schemas-upnp-org:device-1-0',
      '@_xmlns:pnpx': 'http://schemas.microsoft.com/windows/pnpx/2005/11',
      specVersion: { major: '1', minor: '0' },
      device: {
        deviceType: DEVICE_TYPE,
        'pnpx:X_compatibleId': DEVICE_TYPE,
        'pnpx:X_hardwareId': 'VEN_1D6B&DEV_0100',
        friendlyName: NAME,
        UDN: udn,
        serviceList: { service: { serviceType: SERVICE_TYPE } },
      },
    });
    const at = (path: string) => new URL(path, found[udn]).href;
    const { SCPDURL, controlURL } = root.device.serviceList.service;
    expect((await http(at(SCPDURL))).xml().scpd.serviceStateTable.stateVariable['@_sendEvents']).toBe('no');
    const fault = (await http(at(controlURL), 'POST')).xml()['s:Envelope']['s:Body']['s:Fault'];
    expect(fault.detail.UPnPError.errorCode).toBe('401');
    expect((await http(at(root.device.presentationURL))).body).toBe(`ptpip://${NEAR}:15740\n`);
    expect((await http(at('/other'))).head).toMatch(/^HTTP\/1.1 404/);
  });

  test('says byebye and alive as it is unplugged, plugged in, restarted and switched', async () => {
    const listener = guest.launch('socat', ['-u', `UDP4-RECV:1900,reuseaddr,ip-add-membership=${GROUP}:${NEAR}`, '-']);
    onTestFinished(async () => {
      listener.kill();
      await listener.ended;
    });
    await eventually(async () => expect(await ssdpSockets()).toBe(2));
    for (const command of ['unplug', 'plug', 'restart', 'transport pipe']) await device.ctl(command);
    // Two copies for each of the four names.
    const expected = ['byebye', 'alive', 'byebye', 'alive', 'byebye'].flatMap((kind) => Array(8).fill(kind));
    await eventually(() => expect(listener.output.stdout.match(/(?<=^NTS: ssdp:)\w+/gm)).toEqual(expected));
    expect(await ssdpSockets()).toBe(1);
  });
});

test('on every address, it is advertised on each network with the address that it has there, and warns once', async () => {
  const device = await startDevice('/i', '--host', '0.0.0.0');
  await device.ctl('restart');
  const found = await Promise.all(['dummy0', 'dummy1'].map((network) => discover(network, DEVICE_TYPE)));
  expect(found.map((each) => Object.values(each).map((url) => new URL(url).hostname))).toEqual([[NEAR], [FAR]]);
  expect((await device.stop()).stderr).toMatch(
    /^mtpsim: warning: PTP\/IP listens on 0.0.0.0:15740 with AuthenticateInitiator=0, so anyone .*\n$/,
  );
});

test('on loopback, and under /m, it opens no socket for SSDP', async () => {
  const local = await startDevice('/i');
  const quiet = await startDevice('/i', '/m', '/s:2', '--host', NEAR);
  expect(await ssdpSockets()).toBe(0);
  expect((await local.stop()).stderr).toBe('');
  expect((await quiet.stop()).stderr).toContain('AuthenticateInitiator=0');
});
