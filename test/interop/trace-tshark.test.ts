/** Captures as Wireshark reads them, with no settings. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, generatedBytes, type Initiator, Operation } from '../../src/index.ts';
import { run } from '../support/command.ts';
import { pluggedIn, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const CONTENT = Buffer.from(generatedBytes('a', 0, 700_000));
const FAULTS = ['GetThumb respond=DeviceBusy', 'GetObjectInfo disconnect'];

/** Each packet as its fields, which are empty where it has none. */
async function dissect(path: string, fields: Record<string, string>, ...options: string[]) {
  const all = { ...fields, comment: 'frame.comment', severity: '_ws.expert.severity' };
  const columns = Object.values(all).flatMap((field) => ['-e', field]);
  const env = { PATH: process.env.PATH, HOME: folder() };
  const { status, stdout, stderr } = await run('tshark', ['-r', path, ...options, '-T', 'fields', ...columns], { env });
  expect(status, stderr).toBe(0);
  const packets = stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => Object.fromEntries(line.split('\t').map((value, index) => [Object.keys(all)[index], value])));
  const WARNING = 0x60_0000;
  expect(packets.filter(({ severity }) => severity.split(',').some((each: string) => +each >= WARNING))).toEqual([]);
  return packets;
}

/** Transactions 1 to 6, after the OpenSession. */
async function exercise(initiator: Initiator) {
  const handle = await initiator.upload('a.bin', CONTENT);
  await initiator.download(handle);
  await initiator.transact(0x9999);
  await initiator.transact(Operation.GetThumb, [handle]);
  await expect(initiator.objectInfo(handle)).rejects.toThrow();
}

test('a PTP/IP capture has each packet, every byte, sound checksums, and a comment on what was injected', async () => {
  const traceFile = join(folder(), 't.pcapng');
  const { device } = await start({ transport: 'ptpip', traceFile, faults: FAULTS });
  const initiator = await connect(device.ptpip);
  await device.event('StoreFull');
  await exercise(initiator);
  await device.stop();
  const packets = await dissect(
    traceFile,
    {
      type: 'ptpip.pktType',
      operation: 'ptpip.opcode',
      response: 'ptpip.respcode',
      event: 'ptpip.eventcode',
      id: 'ptpip.transactionID',
      payload: 'tcp.payload',
    },
    ...['-o', 'ip.check_checksum:TRUE', '-o', 'tcp.check_checksum:TRUE'],
  );
  const column = (name: string) => packets.map((packet) => packet[name]).filter(Boolean);
  expect(column('type').slice(0, 4).map(Number)).toEqual([1, 2, 3, 4]);
  expect(column('type')).toHaveLength(column('payload').length);
  // Some versions give a response's code in the field of the operation's.
  const codes = (wanted: number) =>
    packets.filter(({ type }) => +type === wanted).map(({ operation, response }) => +(response || operation));
  expect(codes(6)).toEqual([0x1002, 0x100c, 0x100d, 0x1009, 0x9999, 0x100a, 0x1008]);
  expect(codes(7)).toEqual([0x2001, 0x2001, 0x2001, 0x2001, 0x2005, 0x2019]);
  expect(column('event').map(Number)).toEqual([0x400a]);
  for (const transaction of [2, 3]) {
    const data = packets.filter(({ type, id }) => +id === transaction && [10, 12].includes(+type));
    expect(data.findIndex(({ type }) => +type === 12)).toBe(data.length - 1);
    expect(Buffer.from(data.map(({ payload }) => payload.slice(24)).join(''), 'hex').equals(CONTENT)).toBe(true);
  }
  expect(column('comment')).toEqual(['StoreFull', ...FAULTS].map((what) => `injected: ${what}`));
});

test('a capture that starts in mid-session has its events, and ends uploads that are empty or of unknown size', async () => {
  const traceFile = join(folder(), 't.pcapng');
  const { device } = await start();
  const initiator = await device.connect();
  async function* chunks() {
    yield Uint8Array.of(1);
  }
  await device.trace('file', traceFile);
  await device.event('StoreFull');
  for (const data of [new Uint8Array(), { size: undefined, chunks: chunks() }])
    await initiator.transact(0x9999, [], { data });
  await device.stop();
  const types = (await dissect(traceFile, { type: 'ptpip.pktType' }, '-Y', 'ptpip')).map(({ type }) => +type);
  expect(types.slice(4).join(' ')).toBe('8 6 9 12 7 6 9 10 12 7');
});

test('a USB capture pairs each submission with its completion, and has every byte and the comments', async () => {
  const traceFile = join(folder(), 't.pcapng');
  const { device } = await start({ traceFile, faults: FAULTS });
  const usb = await pluggedIn(device.webusb());
  const initiator = await connect(usb);
  await usb.controlTransferIn({ requestType: 'standard', recipient: 'device', request: 6, value: 0x100, index: 0 }, 18);
  await exercise(initiator);
  await device.stop();
  const packets = await dissect(traceFile, {
    urb: 'usb.urb_type',
    kind: 'usb.transfer_type',
    direction: 'usb.endpoint_address.direction',
    request: 'usb.request_in',
    status: 'usb.urb_status',
    vendor: 'usb.idVendor',
    data: 'usb.capdata',
  });
  const completions = packets.filter(({ urb }) => urb.includes('C'));
  expect(new Set(completions.map(({ request }) => request)).size).toBe(packets.length / 2);
  expect(completions.filter(({ request }) => !request)).toEqual([]);
  expect(completions.map(({ status }) => status)).toContain('-108');
  expect(packets.map(({ vendor }) => vendor)).toContain('0x1d6b');
  const bulk = (wanted: string) =>
    packets.flatMap(({ kind, direction, data }) => (+kind === 3 && direction === wanted ? data : [])).join('');
  expect(bulk('0').slice(0, 32)).toBe('10000000010002100000000001000000');
  expect(bulk('0').includes(`6cae0a0002000d1002000000${CONTENT.toString('hex')}`)).toBe(true);
  expect(bulk('1').includes(`6cae0a000200091003000000${CONTENT.toString('hex')}`)).toBe(true);
  const commented = packets.filter(({ comment }) => comment);
  expect(commented.map(({ comment }) => comment)).toEqual(FAULTS.map((rule) => `injected: ${rule}`));
  expect(commented[0]?.data).toBe('0c0000000300192005000000');
});
