/** Scenarios, saved state and recordings. INI, XML and dumps are fuzzed beside their other tests. */
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scenarioValidator } from '../../plugins/scenario/index.ts';
import { loadScenario } from '../../src/device/scenario-file.ts';
import {
  ALL,
  connect,
  type Device,
  type DeviceOptions,
  type Initiator,
  InputError,
  LinkError,
  Operation,
  startDevice,
} from '../../src/index.ts';
import { launch, MTPSIM, PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { byteDamage, costly, damageBytes, damagedText, damageJson, expectNoBugs, jsonDamage } from './support.ts';

/** The device starts and works, or is refused in one line that names the file. Gives whether it started. */
async function startsOrRefuses(file: string, options: () => DeviceOptions, use = async (_: Device) => {}) {
  const warnings: string[] = [];
  let device: Device;
  try {
    device = await startDevice({ ...options(), onWarning: (text) => warnings.push(text) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toContain(file);
    expect(error.message).toMatch(/^\P{Cc}+$/u);
    return false;
  }
  await use(device).finally(() => device.stop());
  expectNoBugs(warnings);
  return true;
}

const SCENARIO = `version: 1
profile: android-phone
seed: 7
stores:
  - &a {id: 0x10001, capacity: 1GB, generate: ["a/{1..3}.jpg 2MB"], files: {b.txt: hello, c.bin: {size: 2MB}}}
steps:
  - &b fault GetObject respond=DeviceBusy times=1
  - on: [GetObject response=OK, "*"]
    nth: 2
    at: response
    do: [*b, sleep 1s, add Download/b.txt new]
expect:
  - {transaction: GetObject path=a/**, min: 1, max: 2, after: GetDeviceInfo}
  - file: b.txt
    text: |
      hello
`;

test('a damaged scenario is read or refused with its line', async () => {
  const file = join(folder(), 'it.yaml');
  const shipped = readdirSync(`${PROJECT}scenarios`).map((name) => readFileSync(`${PROJECT}scenarios/${name}`, 'utf8'));
  // As `mtpsim check` does, so that no step is run.
  const check = (content: string | Uint8Array) => {
    writeFileSync(file, content);
    return startsOrRefuses(file, () => ({ plugins: [scenarioValidator(loadScenario(file, () => {}).script)] }));
  };
  expect(await check(SCENARIO)).toBe(true);
  const content = fc.oneof(damagedText(SCENARIO), fc.constantFrom(...shipped).chain(damagedText), fc.uint8Array());
  await fc.assert(fc.asyncProperty(content, async (each) => void (await check(each))));
});

async function readEverything(initiator: Initiator) {
  for (const code of (await initiator.deviceInfo()).devicePropertiesSupported) await initiator.devicePropDesc(code);
  for (const handle of await initiator.handles({ parent: 0 })) {
    await initiator.objectInfo(handle);
    await initiator.propertyList(handle);
    await initiator.references(handle);
  }
}

test('damaged saved state is used or refused by name', async () => {
  const root = folder({ 'a.mp3': 'a', 'dir/b.pla': '' });
  const state = folder();
  const { device } = await start({ stores: [root], state });
  await device.set('DeviceFriendlyName', 'Mine');
  await device.set('a.mp3', 'Name', 'Title');
  await device.set('a.mp3', 'Track', 3);
  await device.set('a.mp3', 'ProtectionStatus', 1);
  await device.references('dir/b.pla', ['a.mp3']);
  await device.add('dir/c.txt', 'c');
  const journal = readFileSync(join(state, 'state.journal'), 'utf8');
  await device.stop();
  const snapshot = readFileSync(join(state, 'state.json'), 'utf8');

  const check = ([snapshot, journal]: readonly (string | Uint8Array)[]) => {
    writeFileSync(join(state, 'state.json'), snapshot!);
    writeFileSync(join(state, 'state.journal'), journal!);
    const use = async (again: Device) => readEverything(await again.connect());
    return startsOrRefuses(join(state, 'state.j'), () => ({ stores: [root], state }), use);
  };
  expect(await check([snapshot, journal])).toBe(true);
  const swapped = fc
    .tuple(
      fc.nat(),
      fc.constantFrom('"STR"', '"UINT8"', '"UINT64"', '"AUINT8"', '"0xDC02"', '"0xDC03"', '"0xDC09"', '"0x5001"'),
    )
    .map(([at, word]) => {
      const parts = snapshot.split(/("(?:STR|UINT\d+|0x\w{4})")/);
      return parts.with(1 + 2 * (at % (parts.length >> 1)), word).join('');
    });
  const files = fc.oneof(
    jsonDamage.map((harm) => [JSON.stringify(damageJson(JSON.parse(snapshot), harm)), '']),
    swapped.map((text) => [text, '']),
    byteDamage.map((harm) => [damageBytes(Buffer.from(snapshot), harm), '']),
    damagedText(journal).map((text) => [snapshot, text]),
  );
  await fc.assert(
    fc.asyncProperty(files, async (each) => void (await check(each))),
    costly(2),
  );
});

test('a damaged recording is replayed or refused by name', async () => {
  const file = join(folder(), 'it.mtprec');
  const { device: live } = await start({ transport: 'ptpip', files: { 'a.txt': 'alpha' } });
  const source = `ptpip://127.0.0.1:${live.ptpip!.port}`;
  const recorder = launch(process.execPath, [MTPSIM, 'record', source, '-o', file, '--json', '--port', '0']);
  const [ready] = await once(createInterface(recorder.child.stdout), 'line');
  async function talk(initiator: Initiator) {
    await initiator.transact(Operation.OpenSession, [1]);
    await initiator.transact(Operation.GetDeviceInfo);
    await initiator.transact(Operation.GetObjectHandles, [ALL, 0, 0]);
    await initiator.transact(Operation.SetObjectReferences, [1], { data: Buffer.alloc(4) });
    return String((await initiator.transact(Operation.GetObject, [1])).data);
  }
  const initiator = await connect(JSON.parse(ready).ptpip, { openSession: false });
  await talk(initiator);
  await live.event('ObjectAdded', 1);
  await initiator.nextEvent();
  await initiator.close();
  recorder.child.kill('SIGTERM');
  await recorder.ended;
  const recording = readFileSync(file);

  let downloaded: unknown;
  const check = (content: Uint8Array) => {
    writeFileSync(file, content);
    return startsOrRefuses(
      file,
      () => ({ replay: file }),
      async (device) => {
        await device.webusb().getDevices();
        const again = await device.connect({ openSession: false });
        downloaded = await talk(again).catch((error) => expect(error).toBeInstanceOf(LinkError));
      },
    );
  };
  expect([await check(recording), downloaded]).toEqual([true, 'alpha']);
  const lines = recording.toString('latin1').split('\n');
  const entries = [...lines.keys()].filter((at) => lines[at]!.startsWith('{"'));
  const withOddField = fc.tuple(fc.constantFrom(...entries), jsonDamage).map(([at, harm]) => {
    const line = JSON.stringify(damageJson(JSON.parse(lines[at]!), harm));
    return Buffer.from(lines.with(at, Buffer.from(line).toString('latin1')).join('\n'), 'latin1');
  });
  const content = fc.oneof(
    withOddField,
    byteDamage.map((harm) => damageBytes(recording, harm)),
  );
  await fc.assert(fc.asyncProperty(content, async (each) => void (await check(each))));
});
