/** Long use and wide use. Memory is what the device's own process still holds after a garbage collection. */
import { statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALL, connect, type Initiator, ObjectProperty, Operation } from '../../src/index.ts';
import { MAX_JOURNAL_SIZE } from '../../src/store/persistence/state-files.ts';
import { pipeClient } from '../control/support.ts';
import { HELLO, request } from '../ptpip/wire.ts';
import { beginEdit, contents, PATIENTLY } from '../store/support.ts';
import { PROJECT, serve } from '../support/command.ts';
import { bytes, start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { command } from '../usb/host.ts';
import { importOf, submit } from '../usb/usbip-client.ts';
import { LONG, report, sized } from './support.ts';

const MB = 1_000_000;
const times = (count: number) => Array.from({ length: count }, (_, index) => index);

async function gauged() {
  const [root, state] = [folder({ 'a.mp3': 'a', big: Buffer.alloc(MB) }), folder()];
  const args = [
    '--store',
    root,
    '--state',
    state,
    '--transport',
    'ptpip,usbip',
    '--usbip-port',
    '0',
    '/m',
    '--control',
  ];
  const device = await serve([...args, '--plugin', `${PROJECT}test/soak/gauge.js`], {
    env: { NODE_OPTIONS: '--expose-gc' },
  });
  const { ask } = await pipeClient(device.ready.control);
  const idle = (await ask('gauge')).result.descriptors;
  /** The history of transactions fills up to its limit, which is no leak, so it is emptied first. */
  async function measure() {
    await expect.poll(async () => (await ask('status')).result.connections, PATIENTLY).toEqual([]);
    await ask('reset');
    // Node opens a few for good when it first needs them, as to watch a folder.
    await expect.poll(async () => (await ask('gauge')).result.descriptors, PATIENTLY).toBeLessThanOrEqual(idle + 3);
    return (await ask('gauge')).result;
  }
  /** After a round to warm up in, four more may add no more than `allowed` bytes. */
  async function expectFlat(what: string, allowed: number, round: () => Promise<void>) {
    const readings = [];
    for (const index of times(5)) {
      const { memory, rss, descriptors } = await round().then(measure);
      readings.push(memory);
      const sizes = `${(memory / MB).toFixed(2)} MB held, ${Math.round(rss / MB)} MB resident`;
      report(`${index + 1}/5 of ${what}: ${sizes}, ${descriptors} descriptors`);
    }
    expect(readings.at(-1) - readings[0]).toBeLessThan(allowed);
    expect(device.output.stderr).not.toContain('arning');
  }
  return { ...device, root, state, expectFlat };
}

/** Says its piece, and goes as soon as it has an answer. */
const visit = (address: { host: string; port: number } | { path: string }, message: Uint8Array | string) =>
  new Promise((gone, reject) => {
    const socket = createConnection(address).on('error', reject).on('close', gone);
    socket.once('data', () => socket.destroy()).write(message);
  });

const CONNECTIONS = sized(400, 10_000);

test(`${CONNECTIONS} connections leave nothing behind, however they end`, LONG, async () => {
  const { ready, root, expectFlat } = await gauged();
  const inSession = (use: (initiator: Initiator) => Promise<unknown>) => async () => {
    const initiator = await connect(ready.ptpip);
    await use(initiator);
    await initiator.close();
  };
  const ENDINGS = [
    inSession((initiator) => initiator.closeSession()),
    inSession((initiator) => initiator.sendObjectInfo({ filename: 'never', objectCompressedSize: 1 })),
    inSession(async (initiator) =>
      beginEdit(initiator, await initiator.find('a.mp3'), 'x').catch((error) =>
        expect(error.message).toBe('DeviceBusy'),
      ),
    ),
    inSession(async (initiator) => {
      const sink = { write: () => initiator.close() };
      await initiator.transact(Operation.GetObject, [await initiator.find('big')], { sink }).catch(() => {});
    }),
    () => visit(ready.ptpip, bytes(HELLO + request(1, '0210', 0, 1))),
    () =>
      visit(
        ready.usbip,
        bytes(
          importOf('1-1') +
            submit(1, { endpoint: 1, data: command(0x1002, 0, 1) }) +
            submit(2, { endpoint: 2, length: 64 }),
        ),
      ),
    () => visit({ path: ready.control }, 'subscribe\n'),
    () => visit({ path: ready.control }, 'faults\nwait GetThumb timeout=1h\n'),
  ];
  await expectFlat(`${CONNECTIONS} connections`, 1.5 * MB, async () => {
    for (const index of times(CONNECTIONS / 5)) await ENDINGS[index % ENDINGS.length]!();
  });
  expect(Object.keys(filesIn(root))).toEqual(['a.mp3', 'big']);
});

const TRANSACTIONS = sized(4000, 1_000_000);

test(`${TRANSACTIONS} transactions leave nothing behind`, LONG, async () => {
  const { ready, state, expectFlat } = await gauged();
  async function work(worker: number) {
    const initiator = await connect(ready.ptpip);
    const song = await initiator.find('a.mp3');
    for (let done = 0; done < TRANSACTIONS / 5 / 4; done += 20) {
      await initiator.delete(await initiator.upload(`${worker}`, 'some text'));
      await initiator.setObjectProperty(song, ObjectProperty.Name, `take ${done}`);
      for (const _ of times(2)) {
        await initiator.deviceInfo();
        await initiator.storageIds();
        await initiator.handles();
        await initiator.objectInfo(song);
        await initiator.propertyList(song, { property: ALL });
        await initiator.download(song);
        await initiator.transact(Operation.GetObjectInfo, [0]);
      }
    }
    await initiator.close();
  }
  await expectFlat(`${TRANSACTIONS} transactions`, 1.5 * MB, async () => void (await Promise.all(times(4).map(work))));
  expect(statSync(join(state, 'state.journal'), { throwIfNoEntry: false })?.size ?? 0).toBeLessThanOrEqual(
    MAX_JOURNAL_SIZE,
  );
});

test('50 initiators at once each get their own bytes, and hear of all the others', LONG, async () => {
  const root = folder();
  const { ready } = await serve(['--store', root]);
  const files = sized(2, 40);
  const initiators = await Promise.all(times(50).map(() => connect(ready.ptpip)));
  const expected: Record<string, string> = {};
  await Promise.all(
    initiators.map(async (initiator, who) => {
      for (const name of times(files).map((index) => `${who}-${index}`)) {
        expected[name] = name.repeat(5000);
        const handle = await initiator.upload(name, expected[name]);
        expect(String(await initiator.download(handle)) === expected[name]).toBe(true);
      }
    }),
  );
  expect(filesIn(root)).toEqual(expected);
  for (const initiator of initiators)
    await expect.poll(() => new Set(initiator.events.map(({ params }) => params[0])).size, PATIENTLY).toBe(49 * files);
  report(`50 initiators moved ${50 * files} files each way`);
});

test('100 devices in one process keep apart, and give back their sockets', LONG, async () => {
  const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind.startsWith('TCP')).length;
  await expect.poll(sockets, PATIENTLY).toBe(0);
  const before = process.memoryUsage.rss();
  const started = await Promise.all(
    times(100).map((n) => start({ transport: 'ptpip', serial: `${n}`, files: { own: `${n}` } })),
  );
  await Promise.all(
    started.map(async ({ device, warnings }, n) => {
      const initiator = await connect(device.ptpip);
      await initiator.upload('sent', `to ${n}`);
      expect((await initiator.deviceInfo()).serialNumber).toMatch(new RegExp(`^0*${n}$`));
      expect([await contents(initiator), warnings]).toEqual([{ own: `${n}`, sent: `to ${n}` }, []]);
    }),
  );
  report(`100 devices and their initiators took ${Math.round((process.memoryUsage.rss() - before) / MB)} MB`);
  await Promise.all(started.map(({ device }) => device.stop()));
  await expect.poll(sockets, PATIENTLY).toBe(0);
});
