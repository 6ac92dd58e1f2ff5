/** Each thing that a plug-in can do, through `mtpsim/plugin` alone. */
import {
  argument,
  BYTES,
  type ByteStream,
  codec,
  command,
  type Data,
  Event,
  InputError,
  type Interceptor,
  Operation,
  operation,
  type Plugin,
  type PluginDevice,
  param,
  parseInteger,
  plugin,
  Response,
  toStream,
} from 'mtpsim/plugin';
import { describe, expect, test } from 'vitest';
import { connect } from '../../src/index.ts';
import { answer, everything, textOf } from '../conformance/support.ts';
import * as ip from '../ptpip/wire.ts';
import { bytes, open, pluggedIn, start } from '../support/devices.ts';

const openWith = (setup: Plugin['setup']) => open({ files: { a: 'hello' }, plugins: [plugin('mine', setup)] });

/** Leaves every other operation alone. */
const only =
  (code: number, interceptor: Interceptor): Plugin['setup'] =>
  (device) =>
    device.intercept((transaction, next) => (transaction.code === code ? interceptor(transaction, next) : next()));

function upperCase(data: Data): ByteStream {
  const { size, chunks } = toStream(data);
  async function* altered() {
    for await (const chunk of chunks) yield Buffer.from(Buffer.from(chunk).toString().toUpperCase());
  }
  return { size, chunks: altered() };
}

describe('a plug-in', () => {
  test('is set up once, attached to each initiator as it comes, detached as it goes, and then stopped', async () => {
    const log: string[] = [];
    const { device, initiator } = await openWith((device) => {
      log.push('setup');
      device.on('attach', ({ id, transport }) => log.push(`attach ${id} ${transport}`));
      device.on('detach', ({ id }) => log.push(`detach ${id}`));
      device.onStop(() => log.push('stop'));
    });
    await device.connect();
    await initiator.close();
    await expect.poll(() => log, { timeout: 60_000 }).toContain('detach 1');
    await device.stop();
    expect(log).toEqual(['setup', 'attach 1 ptpip', 'attach 2 direct', 'detach 1', 'detach 2', 'stop']);
  });

  test('watches a transaction from its request to its end', async () => {
    const log: string[] = [];
    const { device, initiator } = await openWith((device) => {
      device.on('request', ({ operation, path }) => log.push(`request ${operation} ${path}`));
      device.on('received', (chunk) => log.push(`received ${chunk.length}`));
      device.on('frame', ({ kind }) => log.push(kind));
      device.on('transaction', ({ response, bytesReceived }) => log.push(`${response} ${bytesReceived}`));
      device.on('decoded', (record) => log.push(JSON.stringify(record.arguments)));
    });
    await initiator.upload('b', 'x');
    await device.wait('SendObject');
    expect(log.slice(-5)).toEqual(['request SendObject b', 'received 1', 'response', 'OK 1', '{}']);
    expect(log).toContain('{"storageId":"0x00000000","parent":"0xFFFFFFFF"}');
  });

  test('answers in place of the operation, and leaves its mark and remark', async () => {
    const { device, initiator } = await openWith(
      only(Operation.DeleteObject, (transaction) => {
        transaction.mark('kept');
        transaction.remark('for a reason');
        return { code: 0xa001, params: [7], data: Uint8Array.of(1, 2) };
      }),
    );
    const outcome = await initiator.transact(Operation.DeleteObject, [await initiator.find('a')]);
    expect(outcome).toMatchObject({ code: 0xa001, params: [7], data: Buffer.of(1, 2) });
    expect(await device.wait('DeleteObject')).toMatchObject({ injected: ['kept'], remarks: ['for a reason'] });
    expect(await everything(initiator)).toEqual(['a']);
  });

  test('alters a request and its reply, while the record keeps what the initiator sent', async () => {
    const { device, initiator } = await openWith(
      only(Operation.GetPartialObject, async (transaction, next) => {
        transaction.params = transaction.params.with(1, 1);
        return { ...(await next()), params: [99] };
      }),
    );
    const handle = await initiator.find('a');
    const { data, params } = await initiator.request(Operation.GetPartialObject, [handle, 0, 3]);
    expect([String(data), params]).toEqual(['ell', [99]]);
    expect((await device.wait('GetPartialObject')).params).toEqual([handle, 0, 3]);
  });

  test('wraps the stream of a download', async () => {
    const { initiator } = await openWith(
      only(Operation.GetObject, async (_, next) => {
        const reply = await next();
        return { ...reply, data: reply.data && upperCase(reply.data) };
      }),
    );
    expect(await textOf(initiator, await initiator.find('a'))).toBe('HELLO');
  });

  test('wraps the stream of an upload', async () => {
    const { initiator } = await openWith(
      only(Operation.SendObject, (transaction, next) => {
        transaction.data &&= upperCase(transaction.data);
        return next();
      }),
    );
    expect(await textOf(initiator, await initiator.upload('b', 'quiet'))).toBe('QUIET');
  });

  test('alters what goes on the wire, down to raw bytes', async () => {
    const setup = only(0x9999, (transaction, next) => {
      transaction.alterWire(async function* (frames) {
        yield { kind: 'raw', bytes: bytes('0a000000 ff000000 abcd') };
        yield* frames;
      });
      return next();
    });
    const { commands } = await ip.session({ plugins: [plugin('mine', setup)] });
    await commands.send(ip.request(1, '9999', 1));
    expect([await commands.next(), await commands.next()]).toEqual(['0a000000ff000000abcd', ip.response('0520', 1)]);
  });

  test('stands behind the faults, and before the plug-ins that follow it', async () => {
    const appending = (value: number) =>
      plugin(
        `appends-${value}`,
        only(0x9999, async (_, next) => ({ code: Response.OK, params: [...((await next()).params ?? []), value] })),
      );
    const { initiator } = await open({ plugins: [appending(1), appending(2)], faults: ['0x9999 respond=OK times=1'] });
    expect((await initiator.request(0x9999)).params).toEqual([]);
    expect((await initiator.request(0x9999)).params).toEqual([2, 1]);
  });

  test('adds an operation, which DeviceInfo, records and fault rules then know, and takes it back', async () => {
    let mine!: PluginDevice;
    const { device, initiator } = await openWith((device) => {
      mine = device;
    });
    const remove = mine.addOperation(
      'Shout',
      operation(0x9001, {
        params: { times: param.number },
        receives: codec.string,
        run: ({ times }, _, text) => [times * text.length],
      }),
    );
    const data = bytes('03 6800 6900 0000');
    await initiator.nextEvent(Event.DeviceInfoChanged);
    expect((await initiator.deviceInfo()).operationsSupported).toContain(0x9001);
    expect((await initiator.request(0x9001, [5], { data })).params).toEqual([10]);
    expect(await answer(initiator, 0x9001, [5], bytes('03 68'))).toBe('InvalidDataset');
    expect(await answer(initiator, 0x9001, [5, 1], data)).toBe('ParameterNotSupported');
    await device.fault('shout respond=DeviceBusy times=1');
    expect(await answer(initiator, 0x9001, [5], data)).toBe('DeviceBusy');
    expect((await device.wait(0x9001)).operation).toBe('Shout');
    remove();
    expect((await initiator.deviceInfo()).operationsSupported).not.toContain(0x9001);
    expect(await answer(initiator, 0x9001)).toBe('OperationNotSupported');
  });

  test("replaces one of the engine's operations", async () => {
    const getObject = operation(Operation.GetObject, {
      params: { handle: param.handle },
      sends: BYTES,
      run: () => Buffer.from('mine'),
    });
    const { initiator } = await openWith((device) => device.addOperation('GetObject', getObject));
    expect(await textOf(initiator, 1)).toBe('mine');
    expect((await initiator.deviceInfo()).operationsSupported.filter((code) => code === 0x1009)).toHaveLength(1);
  });

  test('adds a command, which may run others', async () => {
    const { device, initiator } = await openWith((device) =>
      device.addCommand(
        command({
          name: 'busy',
          summary: 'Be busy',
          arguments: { times: argument.required(parseInteger) },
          run: ({ times }) => device.command(`fault * respond=DeviceBusy times=${times}`),
        }),
      ),
    );
    await expect(device.command('busy often')).rejects.toThrow(InputError);
    expect(await device.command('busy 1')).toMatchObject({ id: 1 });
    expect(await answer(initiator, Operation.GetStorageIDs)).toBe('DeviceBusy');
  });

  test('sends events, to one initiator or to all', async () => {
    const { device, initiator } = await openWith((device) =>
      only(Operation.GetStorageIDs, (transaction, next) => {
        transaction.connection.sendEvent(0xc001, [1], transaction.transactionId);
        transaction.afterwards(() => device.sendEvent(0xc002, [2]));
        return next();
      })(device),
    );
    const other = await device.connect();
    await initiator.storageIds();
    expect(await initiator.nextEvent()).toEqual({ code: 0xc001, transactionId: 1, params: [1] });
    for (const each of [initiator, other])
      expect(await each.nextEvent()).toEqual({ code: 0xc002, transactionId: 0xffff_ffff, params: [2] });
  });

  test('drops and alters the events that changes cause', async () => {
    const { device, initiator } = await openWith((device) =>
      device.filterEvents((event) => (event.code === Event.ObjectAdded ? null : { ...event, params: [77] })),
    );
    const other = await device.connect();
    await other.delete(await other.upload('b', 'x'));
    expect(await initiator.nextEvent()).toMatchObject({ code: Event.ObjectRemoved, params: [77] });
  });

  test('alters the USB device, and its transfers', async () => {
    const mine = plugin('mine', (device) => {
      device.alterUsb((behaviour) => ({ ...behaviour, interfaceClass: [0xff, 0xfe, 0] }));
      device.interceptUsb((transfer, next) =>
        transfer.setup?.request === 0x42 ? { status: 'ok', data: Uint8Array.of(9), length: 1 } : next(),
      );
    });
    const usb = await pluggedIn((await start({ plugins: [mine] })).device.webusb());
    expect(await (await connect(usb)).storageIds()).toHaveLength(1);
    expect(usb.configuration?.interfaces[0]?.alternate.interfaceSubclass).toBe(0xfe);
    const setup = { requestType: 'vendor', recipient: 'device', request: 0x42, value: 0, index: 0 } as const;
    expect((await usb.controlTransferIn(setup, 1)).data?.getUint8(0)).toBe(9);
  });

  test('has random numbers of its own, which the seed decides', async () => {
    async function draws(seed: number, ...names: string[]) {
      const drawn: Record<string, number> = {};
      const drawing = (name: string) => plugin(name, ({ random }) => Object.assign(drawn, { [name]: random() }));
      await start({ seed, plugins: names.map(drawing) });
      return drawn;
    }
    const { a, b } = await draws(1, 'b', 'a');
    expect(a).not.toBe(b);
    expect(await draws(1, 'a')).toEqual({ a });
    expect(await draws(2, 'a')).not.toEqual({ a });
  });
});

test("SendObject's path is where the object goes, even if a plug-in has redirected it", async () => {
  const paths: unknown[] = [];
  const redirect = plugin('redirect', (device) => {
    device.intercept((transaction, next) => {
      if (transaction.code === Operation.SendObjectInfo) transaction.params = [0x1_0001, device.object('in')!.handle];
      if (transaction.code === Operation.SendObject) paths.push(transaction.path);
      return next();
    });
  });
  const { device } = await start({ plugins: [redirect], files: { 'in/a': 'a' } });
  await (await device.connect()).upload('b', Buffer.from('b'));
  expect(paths).toEqual(['in/b']);
});
