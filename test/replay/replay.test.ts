import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, it } from 'vitest';
import { recordPlugin } from '../../plugins/replay/index.ts';
import {
  connect,
  type Device,
  type DeviceOptions,
  Event,
  generatedBytes,
  type Initiator,
  LinkError,
  Operation,
  Response,
} from '../../src/index.ts';
import { ALL, BLANK_PROFILE, BYTES, collect, operation, param, plugin } from '../../src/plugin.ts';
import { answer, everything, textOf } from '../conformance/support.ts';
import { initiatorCommand, scenarioFile } from '../scenario/support.ts';
import { launch, MTPSIM, mtpsim } from '../support/command.ts';
import { pluggedIn, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const BIG = 3_000_001;
const [STORE_NOTE, READ_NOTE] = [0x9101, 0x9102];

const vendor = plugin('vendor', (device) => {
  let note: Uint8Array = new Uint8Array();
  const store = async (_: unknown, __: unknown, data: Parameters<typeof collect>[0]) => {
    note = (await collect(data, 100))!;
    return [note.length];
  };
  device.addOperation('StoreNote', operation(STORE_NOTE, { receives: BYTES, run: store }));
  device.addOperation(
    'ReadNote',
    operation(READ_NOTE, { params: { from: param.number }, sends: BYTES, run: ({ from }) => note.subarray(from) }),
  );
});

/** A live device, `mtpsim record` in front of it, and an initiator in front of that. */
async function recording(options: DeviceOptions = {}) {
  const files = { 'a.txt': 'alpha', 'big.bin': { size: BIG } };
  const { device: live } = await start({ transport: 'ptpip', files, plugins: [vendor], ...options });
  const file = join(folder(), 'it.mtprec');
  const source = `ptpip://127.0.0.1:${live.ptpip!.port}`;
  const recorder = launch(process.execPath, [MTPSIM, 'record', source, '-o', file, '--json', '--port', '0']);
  const [line] = await once(createInterface(recorder.child.stdout), 'line');
  const finish = async (signal: NodeJS.Signals = 'SIGTERM') => recorder.child.kill(signal) && recorder.ended;
  const address = JSON.parse(line).ptpip;
  return { live, file, finish, address, initiator: await connect(address) };
}

async function replaying(file: string, options: DeviceOptions = {}) {
  const started = await start({ replay: file, ...options });
  return { ...started, initiator: await started.device.connect() };
}

/** Everything that an initiator sees, without the transaction IDs. */
async function session(initiator: Initiator) {
  const big = await initiator.download(await initiator.find('big.bin'));
  const stored = await initiator.request(STORE_NOTE, [], { data: Buffer.from('a note') });
  const { transactionId } = await initiator.request(Operation.InitiateCapture, [0, 0]);
  const [added, complete] = [
    await initiator.nextEvent(Event.ObjectAdded),
    await initiator.nextEvent(Event.CaptureComplete),
  ];
  return {
    model: (await initiator.deviceInfo()).model,
    isBigRight: big.equals(generatedBytes('big.bin', 0, BIG)),
    note: [stored.params, String((await initiator.request(READ_NOTE, [2])).data)],
    uploaded: await textOf(initiator, await initiator.upload('up.txt', 'sent')),
    refusal: await answer(initiator, Operation.GetObject, [999]),
    added: added.params.length,
    isCaptureOurs: complete.transactionId === transactionId || complete.params[0] === transactionId,
    names: await everything(initiator),
  };
}

const ROUTES = {
  'PTP/IP': (device: Device) => connect(device.ptpip),
  USB: async (device: Device) => connect(await pluggedIn(device.webusb())),
};

describe('a recording', () => {
  it.each(Object.entries(ROUTES))('made over PTP/IP gives the same session over %s', async (_, reach) => {
    const { initiator, file, finish, live } = await recording();
    const seen = await session(initiator);
    expect(seen).toMatchObject({
      isBigRight: true,
      note: [[6], 'note'],
      uploaded: 'sent',
      refusal: 'InvalidObjectHandle',
      isCaptureOurs: true,
    });
    expect(await finish()).toMatchObject({ status: 0, stderr: '' });
    await live.stop();

    const { device, warnings } = await start({ replay: file, transport: 'ptpip' });
    const again = await reach(device);
    // Moves every later transaction ID on.
    await again.deviceInfo();
    expect(await session(again)).toEqual(seen);
    expect([warnings, await device.report()]).toMatchObject([[], [{ status: 'passed' }]]);
  });

  it('made over USB on both sides holds vendor data in each direction, and events', async () => {
    const { device: live } = await start({ files: { 'big.bin': { size: BIG } }, plugins: [vendor] });
    const file = join(folder(), 'it.mtprec');
    const reach = async () => connect(await pluggedIn(live.webusb()), { openSession: false });
    // `mtpsim record usb` needs a host's USB stack, so its plug-in is given the device directly.
    const { device: proxy } = await start({ plugins: [recordPlugin(file, BLANK_PROFILE, reach)] });
    const seen = await session(await ROUTES.USB(proxy));
    expect(seen).toMatchObject({ isBigRight: true, note: [[6], 'note'], isCaptureOurs: true });
    await proxy.stop();
    expect(await session(await ROUTES.USB((await start({ replay: file })).device))).toEqual(seen);
  });

  it.runIf(existsSync('/dev/full'))('fails the run when it cannot be written', async () => {
    const { device } = await start({ transport: 'ptpip' });
    const words = ['record', `ptpip://127.0.0.1:${device.ptpip!.port}`, '-o', '/dev/full', '--', 'true'];
    expect(await mtpsim(words)).toMatchObject({ status: 1, stderr: expect.stringContaining('FAILED record') });
  });

  it('answers a repeated request in order, and then as it did last', async () => {
    const { initiator, file, finish, live } = await recording();
    const count = async (who: Initiator) => (await who.handles()).length;
    await count(initiator);
    await live.add('c.txt', 'gamma');
    await initiator.nextEvent(Event.ObjectAdded);
    await count(initiator);
    await finish();
    const { initiator: again, device } = await replaying(file);
    expect([await count(again), await count(again), await count(again)]).toEqual([2, 3, 3]);
    expect(again.events.map(({ code }) => code)).toEqual([Event.ObjectAdded]);
    await device.reset();
    expect(await count(again)).toBe(2);
  });

  it('reports a request that it lacks with the nearest, be it a parameter or the data that differs', async () => {
    const { initiator, file, finish } = await recording();
    await initiator.request(STORE_NOTE, [], { data: Buffer.from('abc') });
    for (const from of [1, 3]) await initiator.request(READ_NOTE, [from]);
    await finish();
    const { initiator: again, device } = await replaying(file);
    expect(await answer(again, READ_NOTE, [4])).toBe('GeneralError');
    expect(await answer(again, STORE_NOTE, [], Buffer.from('abd'))).toBe('GeneralError');
    await device.reset();
    expect(await device.report()).toMatchObject([
      { status: 'failed', name: '0x9102(4)', message: 'it was never recorded; the nearest is 0x9102(3)' },
      { status: 'failed', message: expect.stringContaining('0x9101() with 3 bytes (SHA-256 ba7816bf…)') },
    ]);
  });

  it('matches a dataset whatever its dates, but not whatever its name', async () => {
    const { initiator, file, finish } = await recording();
    const handle = await initiator.upload('20240101T000000.txt', 'x', { dateModified: '20240101T000000' });
    await finish();
    // The fault hands the dataset on in two pieces, cut inside its name.
    const { initiator: again } = await replaying(file, { faults: ['SendObjectInfo delay=0 at=60'] });
    const info = { dateModified: '20310203T040506' };
    expect(await again.upload('20240101T000000.txt', 'x', info)).toBe(handle);
    await expect(again.upload('20240101T000001.txt', 'x', info)).rejects.toThrow('GeneralError');
  });

  it('takes faults on top, and a refused request keeps its answer for the retry', async () => {
    const { initiator, file, finish } = await recording();
    const handle = await initiator.find('big.bin');
    await initiator.download(handle);
    await finish();
    const faults = ['GetObject respond=DeviceBusy times=1', 'GetObject disconnect at=1MiB skip=1'];
    const { initiator: again, device } = await replaying(file, { faults });
    expect(await answer(again, Operation.GetObject, [handle])).toBe('DeviceBusy');
    expect((await again.download(handle)).length).toBe(BIG);
    await expect(again.download(handle)).rejects.toThrow(LinkError);
    expect((await device.wait('GetObject', { after: 3 })).bytesSent).toBe(1024 * 1024);
  });

  it.each([
    ['ObjectInfo', (who: Initiator, handle: number) => who.objectInfo(handle)],
    [
      'property lists',
      (who: Initiator, handle: number) => who.request(Operation.GetObjectPropList, [handle, 0, ALL, 0, 0]),
    ],
  ])('knows paths and sizes from the %s in it', async (_, ask) => {
    const { initiator, file, finish } = await recording({ files: { 'DCIM/a.jpg': 'alpha', 'DCIM/b.jpg': 'betabeta' } });
    const [parent = 0] = await initiator.handles();
    const [a = 0, b = 0] = await initiator.handles({ parent });
    for (const handle of [a, b, parent]) await ask(initiator, handle);
    await initiator.download(a);
    await initiator.request(Operation.GetPartialObject, [b, 3, 5]);
    await finish();
    const scenario = scenarioFile('steps: [{on: GetPartialObject path=DCIM/b.jpg, at: 50%, do: unplug}]');
    const faults = ['* respond=AccessDenied path=DCIM/a.*'];
    const { initiator: again, device } = await replaying(file, { faults, scenario });
    expect(await answer(again, Operation.GetObject, [a])).toBe('AccessDenied');
    await expect(again.request(Operation.GetPartialObject, [b, 3, 5])).rejects.toThrow(LinkError);
    expect(await device.wait('GetPartialObject')).toMatchObject({ path: 'DCIM/b.jpg', bytesSent: 1 });
  });

  it("takes quirks on top, a scenario's too, and strict mode", async () => {
    const { initiator, file, finish } = await recording();
    const root = [0xffff_ffff, 0, 0xffff_ffff];
    expect(await answer(initiator, Operation.GetObjectHandles, root)).toBe('OK');
    await initiator.transact(Operation.SendObject, [], { data: Buffer.of(1) });
    await finish();
    const quirks = ['root-listing-refused'];
    for (const options of [{ quirks }, { scenario: scenarioFile(`quirks: ${quirks}`) }]) {
      const { initiator: again, device } = await replaying(file, { ...options, strict: true });
      expect(await answer(again, Operation.GetObjectHandles, root)).toBe('InvalidObjectHandle');
      await again.transact(Operation.SendObject, [], { data: Buffer.of(1) });
      expect((await device.report()).filter(({ status }) => status !== 'passed')).toMatchObject([
        { name: expect.stringContaining('no-object-info') },
      ]);
    }
  });

  it('passes on, and keeps, a response that refuses after its data', async () => {
    const scenario = join(folder({ s: 'steps: [{on: GetObject, at: 1MiB, do: lock}]' }), 's');
    const { initiator, file, finish } = await recording({ scenario });
    const handle = await initiator.find('big.bin');
    const first = await initiator.transact(Operation.GetObject, [handle]);
    await finish();
    const second = await (await replaying(file)).initiator.transact(Operation.GetObject, [handle]);
    expect([first.code, second.code]).toEqual([Response.StoreNotAvailable, Response.StoreNotAvailable]);
    expect(second.data.equals(first.data)).toBe(true);
  });

  it('passes a cancel on, and goes on afterwards', async () => {
    const { initiator, live, finish } = await recording({ faults: ['GetObject hang at=1000 path=big.bin'] });
    const cancel = new AbortController();
    const options = { signal: cancel.signal, sink: { write: () => cancel.abort() } };
    const { code } = await initiator.transact(Operation.GetObject, [await initiator.find('big.bin')], options);
    expect([code, (await live.wait('GetObject')).response]).toEqual([
      Response.TransactionCancelled,
      'TransactionCancelled',
    ]);
    expect(await textOf(initiator, await initiator.find('a.txt'))).toBe('alpha');
    expect((await finish()).stderr).toBe('');
  });

  it("drops the initiator's link when the live device goes", async () => {
    const { initiator, live, finish } = await recording();
    await live.unplug();
    await initiator.closed;
    expect((await finish()).status).toBe(0);
  });

  it('leaves out a download in which the live device went, and keeps what came later', async () => {
    const { initiator, address, file, finish } = await recording({
      faults: ['GetObject disconnect at=1MiB path=big.bin'],
    });
    await expect(initiator.download(await initiator.find('big.bin'))).rejects.toThrow(LinkError);
    const second = await connect(address);
    const handle = await second.find('a.txt');
    await second.download(handle);
    await finish();
    const { initiator: again, warnings } = await replaying(file);
    expect(warnings).toEqual([`${file}: 1 of its transactions never ended, and cannot be replayed`]);
    expect(await textOf(again, handle)).toBe('alpha');
  });

  it('is whole up to the last response when the recorder is killed', async () => {
    const { initiator, file, finish } = await recording();
    const handle = await initiator.find('a.txt');
    await initiator.download(handle);
    await finish('SIGKILL');
    expect(await textOf((await replaying(file)).initiator, handle)).toBe('alpha');
  });

  it('replays up to the cut, wherever that is', async () => {
    const { initiator, file, finish } = await recording();
    await initiator.handles();
    const whole = statSync(file).size;
    await initiator.download(1);
    await finish();
    const bytes = readFileSync(file);
    for (let length = whole + 1; length < bytes.length; length++) {
      writeFileSync(file, bytes.subarray(0, length));
      const { initiator: again, warnings, device } = await replaying(file);
      expect(warnings).toEqual([expect.stringContaining('cut short; its first 2 transactions')]);
      expect([await again.handles(), await answer(again, Operation.GetObject, [1])]).toEqual([[1, 2], 'GeneralError']);
      await device.stop();
    }
  });

  it('of version 1 stays readable, unless its line ends are changed', async () => {
    const usb = '{"vendorId":4660,"productId":22136,"release":256,"speed":"full","interfaceName":"MTP"}';
    const text = `{"format":"mtpsim-recording","version":1,"device":{"manufacturer":"M","model":"N","serialNumber":"1","usb":${usb}}}
{"type":"transaction","id":1,"connection":1,"code":4098,"transactionId":0,"params":[1],"response":8193,"responseParams":[]}
{"type":"data","id":2,"length":3}
a
c
{"type":"transaction","id":2,"connection":1,"code":4105,"transactionId":1,"params":[5],"announced":3,"response":8193,"responseParams":[]}
{"type":"event","after":2,"code":16387,"transactionId":4294967295,"params":[5]}
`;
    const { initiator, device } = await replaying(join(folder({ r: text }), 'r'));
    expect(await textOf(initiator, 5)).toBe('a\nc');
    expect((await initiator.nextEvent(Event.ObjectRemoved)).params).toEqual([5]);
    expect(await pluggedIn(device.webusb())).toMatchObject({ vendorId: 0x1234, productId: 0x5678, productName: 'N' });
    const converted = join(folder({ r: text.replaceAll('\n', '\r\n') }), 'r');
    await expect(start({ replay: converted })).rejects.toThrow('line ends were changed to CRLF');
  });

  it.each([
    ['hello\n', 'this is not a recording'],
    ['{"format":"mtpsim-recording","version":2}\n', 'has version 2, but this MtpSim reads version 1'],
    ['{"format":"mtpsim-recording","version":1}\n', 'first line is damaged'],
  ])('is refused if it is %j', (text, message) =>
    expect(start({ replay: join(folder({ r: text }), 'r') })).rejects.toThrow(message),
  );
});

describe('the commands', () => {
  it('record a command and replay it, and fail the run for a request that is new', async () => {
    const { device } = await start({ transport: 'ptpip', files: { 'a.txt': 'alpha' } });
    const [first, second] = [folder(), folder()];
    const file = join(first, 'it.mtprec');
    const source = `ptpip://127.0.0.1:${device.ptpip!.port}`;
    expect(
      (await mtpsim(['record', source, '-o', file, '--', ...initiatorCommand('sound')], { cwd: first })).status,
    ).toBe(0);
    await device.stop();
    expect((await mtpsim(['run', '--replay', file, '--', ...initiatorCommand('sound')], { cwd: second })).status).toBe(
      0,
    );
    expect(readFileSync(join(second, 'a.txt'), 'utf8')).toBe('alpha');

    const script = `import('${new URL('../../dist/index.js', import.meta.url)}').then(async ({ connect }) => {
      await (await connect('ptpip://' + process.env.MTPSIM_PTPIP)).transact(0x1009, [2]);
      process.exit();
    })`;
    const { status, stderr } = await mtpsim(['run', '--replay', file, '--', process.execPath, '-e', script]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('the nearest is GetObject(1)')]);
  });

  it('write nothing when the live device is not there', async () => {
    const { device } = await start({ transport: 'ptpip' });
    const source = `ptpip://127.0.0.1:${device.ptpip!.port}`;
    await device.unplug();
    const file = join(folder(), 'it.mtprec');
    const { status, stderr } = await mtpsim(['record', source, '-o', file]);
    expect([status, stderr, existsSync(file)]).toEqual([
      1,
      expect.stringMatching(/^mtpsim: cannot connect.*\n$/),
      false,
    ]);
  });
});
