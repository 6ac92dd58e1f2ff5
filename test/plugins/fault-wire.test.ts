/** Each effect on a ten-byte object, as literal bytes on both wire families. */
import { describe, expect, onTestFinished, test } from 'vitest';
import * as ip from '../ptpip/wire.ts';
import { bytes, pluggedIn, start } from '../support/devices.ts';

const files = { a: '0123456789' };

describe('over PTP/IP', () => {
  async function getObject(effect: string) {
    const opened = await ip.session({ files, faults: [`GetObject ${effect}`] });
    await opened.commands.send(ip.request(1, '0910', 2, await ip.firstHandle(opened.commands)));
    const expectPackets = async (packets: (string | undefined)[]) => {
      for (const packet of packets) expect(await opened.commands.next()).toBe(packet);
    };
    return { ...opened, expectPackets };
  }
  const [START, ALL, OK] = [ip.startData(2, 10), ip.endData(2, files.a), ip.response(ip.OK, 2)];
  const BUSY = ip.response('1920', 2);

  test.each([
    ['respond=DeviceBusy params=1,2', [ip.hex('16000000 07000000 1920 02000000 01000000 02000000')]],
    ['respond=DeviceBusy at=0', [BUSY]],
    ['respond=DeviceBusy at=7', [START, ip.data(2, '0123456'), ip.endData(2, '\0\0\0'), BUSY]],
    ['respond=DeviceBusy at=10', [START, ALL, BUSY]],
    ['truncate', [START, ip.endData(2, '01234'), OK]],
    ['truncate at=0', [START, ip.endData(2), OK]],
    ['truncate at=9', [START, ip.endData(2, '012345678'), OK]],
    ['truncate at=10', [START, ALL, OK]],
    ['corrupt at=9', [START, ip.hex('16000000 0c000000 02000000 303132333435363738 c6'), OK]],
    ['delay=0 at=3', [START, ip.data(2, '012'), ip.endData(2, '3456789'), OK]],
    ['drop-response', [START, ALL]],
    ['wrong-length', [ip.startData(2, 11), ALL, OK]],
    ['wrong-length=0', [ip.startData(2, 0), ALL, OK]],
    ['wrong-length=-1', [ip.startData(2, 9), ALL, OK]],
    ['wrong-length=-11', [ip.startData(2, 0), ALL, OK]],
    ['wrong-length=4GiB', [ip.hex('14000000 09000000 02000000 0000000001000000'), ALL, OK]],
    ['wrong-transaction', [START, ALL, ip.response(ip.OK, 3)]],
    ['wrong-transaction=0', [START, ALL, ip.response(ip.OK, 0)]],
    ['wrong-transaction=-3', [START, ALL, ip.response(ip.OK, 0xffff_ffff)]],
  ])('%s sends exactly its packets, and the session goes on', async (effect, packets) => {
    const { commands, expectPackets } = await getObject(effect);
    await expectPackets(packets);
    await ip.expectInStep(commands);
  });

  const CUTS: [string, string[]][] = [
    ['', []],
    ['at=0', [START]],
    ['at=1', [START, ip.data(2, '0')]],
    ['at=9', [START, ip.data(2, '012345678')]],
    ['at=10', [START, ALL]],
  ];

  test.each(CUTS)('disconnect %s sends that much, and closes both connections', async (at, packets) => {
    const { events, expectPackets } = await getObject(`disconnect ${at}`);
    await expectPackets([...packets, undefined]);
    expect(await events.next()).toBeUndefined();
  });

  test.each(CUTS)('hang %s sends that much, and then only answers the cancel', async (at, packets) => {
    const { commands, expectPackets } = await getObject(`hang ${at}`);
    await expectPackets(packets);
    await commands.send(ip.cancel(2));
    await expectPackets([ip.response(ip.CANCELLED, 2)]);
    await ip.expectInStep(commands);
  });

  test('event goes on the event connection', async () => {
    const { events } = await getObject('event=0xC801 params=5');
    expect(await events.next()).toBe(ip.hex('12000000 08000000 01c8 02000000 05000000'));
  });

  test('a hang in an upload that the device has stopped reading ends when the initiator leaves', async () => {
    const { device, commands, events } = await ip.session({ faults: ['SendObject hang at=1'] });
    await ip.beginUpload(commands, 'a', 1 << 30);
    const piece = ip.data(2, 'x'.repeat(1 << 20));
    void commands.send(ip.request(2, '0d10', 2), ip.startData(2, 1 << 30), piece, piece, piece);
    await expect.poll(async () => (await device.faults())[0]?.hits, { timeout: 60_000 }).toBe(1);
    for (const { socket } of [commands, events]) socket.destroy();
    expect((await device.wait('SendObject', { timeout: '1min' })).response).toBeNull();
  });
});

describe('over USB', () => {
  async function getObject(effect: string) {
    const { device } = await start({ files, faults: [`GetObject ${effect}`] });
    const usb = await pluggedIn(device.webusb());
    await usb.open();
    onTestFinished(() => usb.close().catch(() => {}));
    await usb.selectConfiguration(1);
    await usb.claimInterface(0);
    const number = (direction: string) =>
      usb.configuration!.interfaces[0]!.alternate.endpoints.find(
        (each) => each.type === 'bulk' && each.direction === direction,
      )!.endpointNumber;
    const send = (hex: string) => usb.transferOut(number('out'), bytes(hex));
    const next = async () => {
      const { data } = await usb.transferIn(number('in'), 512);
      return Buffer.from(data!.buffer, data!.byteOffset, data!.byteLength).toString('hex');
    };
    await send('10000000 0100 0210 00000000 01000000');
    await next();
    await send('18000000 0100 0710 01000000 ffffffff 00000000 00000000');
    const handle = (await next()).slice(32);
    await next();
    await send(`10000000 0100 0910 02000000 ${handle}`);
    return { send, next };
  }
  const container = (length: string, payload = '30313233343536373839') => `${length} 0200 0910 02000000 ${payload}`;
  const [ALL, OK] = [container('16000000'), '0c000000 0300 0120 02000000'];

  test.each([
    ['respond=DeviceBusy params=1', ['10000000 0300 1920 02000000 01000000']],
    ['respond=DeviceBusy at=7', [container('16000000', '30313233343536 000000'), '0c000000 0300 1920 02000000']],
    ['truncate at=0', [container('16000000', ''), OK]],
    ['truncate at=9', [container('16000000', '303132333435363738'), OK]],
    ['corrupt at=0', [container('16000000', 'cf313233343536373839'), OK]],
    ['delay=0 at=3', [ALL, OK]],
    ['throttle=400B/s', [ALL, OK]],
    ['drop-response', [ALL]],
    ['wrong-length', [container('17000000'), OK]],
    ['wrong-length=0', [container('0c000000'), OK]],
    ['wrong-length=4GiB', [container('ffffffff'), OK]],
    ['wrong-transaction', [ALL, '0c000000 0300 0120 03000000']],
  ])('%s sends exactly its transfers, and the session goes on', async (effect, transfers) => {
    const { send, next } = await getObject(effect);
    for (const transfer of transfers) expect(await next()).toBe(ip.hex(transfer));
    await send('0c000000 0100 0310 03000000');
    expect(await next()).toBe(ip.hex('0c000000 0300 0120 03000000'));
  });
});
