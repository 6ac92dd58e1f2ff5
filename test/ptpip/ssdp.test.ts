/** The bytes alone. What travels on a network is tested in the kernel guest. */
import { expect, test } from 'vitest';
import { notifications, searchReplies } from '../../src/transport/discovery/ssdp-messages.ts';

const DEVICE = { udn: 'uuid:ab', location: 'http://192.0.2.1:80/d.xml', server: 'A/1 UPnP/1.0 B/1' };
const WHEREABOUTS =
  'CACHE-CONTROL: max-age=1800\r\nLOCATION: http://192.0.2.1:80/d.xml\r\nSERVER: A/1 UPnP/1.0 B/1\r\n';
const NOTIFY = 'NOTIFY * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\n';
const SEARCH =
  'M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: "ssdp:discover"\r\nMX: 1\r\nST: ssdp:all\r\n\r\n';

test('alive says where the description is, and byebye does not', () => {
  expect(notifications(DEVICE, 'alive')[0]).toBe(
    `${NOTIFY}${WHEREABOUTS}NT: upnp:rootdevice\r\nNTS: ssdp:alive\r\nUSN: uuid:ab::upnp:rootdevice\r\n\r\n`,
  );
  expect(notifications(DEVICE, 'byebye')[1]).toBe(`${NOTIFY}NT: uuid:ab\r\nNTS: ssdp:byebye\r\nUSN: uuid:ab\r\n\r\n`);
});

test('a search for one target gets one reply', () => {
  expect(searchReplies(DEVICE, SEARCH.replace('ssdp:all', 'uuid:AB'))).toEqual([
    `HTTP/1.1 200 OK\r\n${WHEREABOUTS}EXT:\r\nST: uuid:ab\r\nUSN: uuid:ab\r\n\r\n`,
  ]);
});

test.each([
  ['all targets', SEARCH, 4],
  ['names in any case, with no space', SEARCH.replace('MAN: ', 'Man:').replace('\nST: ', '\nst:'), 4],
  ['bare line feeds', SEARCH.replaceAll('\r', ''), 4],
  ['no MX, sent to the device alone', SEARCH.replace('MX: 1\r\n', '').replace('239.255.255.250', '192.0.2.1'), 4],
  ['no MX, sent to all', SEARCH.replace('MX: 1\r\n', ''), 0],
  ['an MX that is no number', SEARCH.replace('MX: 1', 'MX: soon'), 0],
  ['no MAN', SEARCH.replace('MAN', 'OTHER'), 0],
  ['no target', SEARCH.replace('ST: ssdp:all\r\n', ''), 0],
  ['a later version of the type', SEARCH.replace('ssdp:all', 'urn:microsoft-com:device:mtp:2'), 0],
  ['another method', SEARCH.replace('M-SEARCH', 'NOTIFY'), 0],
  ['no bytes', '', 0],
])('a search with %s gets its due', (_, datagram, count) => {
  expect(searchReplies(DEVICE, datagram)).toHaveLength(count);
});
