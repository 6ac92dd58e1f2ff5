/** Files that release 0.1.0 wrote, or read, still work. */
import { hash } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { connect, type Device, Event, generatedBytes, Operation } from '../../src/index.ts';
import { serviceOn } from '../services/support.ts';
import { mtpsim, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { describeDevice } from './observe.js';

const FILES = fileURLToPath(new URL('files/', import.meta.url));
const readJson = (path: string) => JSON.parse(readFileSync(FILES + path, 'utf8'));

/** For fixtures that a device writes to. */
function copyOf(path: string, copy = folder()): string {
  cpSync(FILES + path, copy, { recursive: true });
  return copy;
}

describe('the saved state of a killed run', () => {
  const seen: { anchor: string; ids: Record<string, string> } = readJson('state/seen.json');
  const idOf = (device: Device, path: string) => device.get(path, 'PersistentUniqueObjectIdentifier');
  const startIn = (root: string) => start({ config: join(root, 'MtpSim.ini'), state: join(root, 'saved') });

  async function expectRestored(device: Device) {
    expect(await device.get('DeviceFriendlyName')).toBe('Second name');
    expect(await device.get('SynchronizationPartner')).toBe('Desk');
    expect(await device.get('Music/New name/one.mp3', 'Name')).toBe('Second title');
    expect(await device.get('Music/New name/one.mp3', 'Artist')).toBe('Künstler 🎵');
    expect(await device.get('Music/New name/two.mp3', 'Track')).toBe(2);
    expect(await device.get('Music/New name/two.mp3', 'Genre')).toBe('');
    expect(await device.references('list.pla')).toMatchObject([
      { path: 'Music/New name/two.mp3' },
      { path: 'Music/New name/one.mp3' },
    ]);
    const { 'Contacts:deleted': deleted, ...present } = seen.ids;
    for (const [path, id] of Object.entries(present)) expect(await idOf(device, path), path).toBe(id);

    const contacts = await serviceOn(await device.connect(), 'Contacts');
    const kept = (await device.ls('Contacts:')).find(({ path }) => path === 'Contacts:kept')!;
    expect(await contacts.read(kept.handle, 'GivenName')).toBe('Kept');
    expect(await contacts.get('FilterType')).toBe(1);
    expect(await contacts.changesSince(Buffer.from(seen.anchor, 'base64'))).toMatchObject({
      state: 0,
      items: [
        { persistentId: BigInt(deleted!), handle: 0 },
        { persistentId: BigInt(seen.ids['Contacts:added']!), handle: expect.any(Number) },
      ],
    });
  }

  test('is restored, and again after this version has added to it', async () => {
    const root = copyOf('state');
    const first = await startIn(root);
    await expectRestored(first.device);
    await first.device.add('new.txt', '');
    const newId = await idOf(first.device, 'new.txt');
    expect(Object.values(seen.ids)).not.toContain(newId);
    await first.device.stop();

    const second = await startIn(root);
    await expectRestored(second.device);
    expect(await idOf(second.device, 'new.txt')).toBe(newId);
    expect([...first.warnings, ...second.warnings]).toEqual([]);
  });

  test('keeps what a folder held, had the kill come in the middle of its renaming', async () => {
    const root = copyOf('state');
    const journal = join(root, 'saved/state.journal');
    writeFileSync(journal, /^.*?\["unfinished".*?\n/s.exec(readFileSync(journal, 'utf8'))![0]);
    const { device } = await startIn(root);
    expect(await device.get('Music/New name/one.mp3', 'Name')).toBe('Second title');
  });

  test('is found by the command in the default folder that the release chose', async () => {
    const [root, home] = [copyOf('state'), folder()];
    const name = hash('sha256', JSON.stringify(['1', [join(root, 'store')]])).slice(0, 16);
    copyOf('state/saved', join(home, 'mtpsim', name));
    const { env } = await serve(['--control', '--no-announce'], { cwd: root, env: { XDG_STATE_HOME: home } });
    const { stdout } = await mtpsim(['ctl', '--json', 'get', 'Music/New name/one.mp3', 'Name'], { env });
    expect(JSON.parse(stdout)).toBe('Second title');
  });
});

test('a recording replays, with its content, refusal, upload, event and changing answers', async () => {
  const { device, warnings } = await start({ replay: `${FILES}phone.mtprec` });
  const initiator = await device.connect();
  expect(await initiator.deviceInfo()).toMatchObject({ serialNumber: 'RECORDED' });
  expect(String(await initiator.download(await initiator.find('Download/a.txt')))).toBe('line one\r\nline two\n');
  const generated = await initiator.download(await initiator.find('Download/b.bin'));
  expect(generated.equals(generatedBytes('Download/b.bin', 0, 3000))).toBe(true);
  expect(await initiator.transact(Operation.GetObjectInfo, [999])).toMatchObject({ code: 0x2009 });
  const uploaded = await initiator.upload('up.txt', 'uploaded');
  expect(await initiator.handles()).toEqual([1, uploaded]);
  const [late] = (await initiator.nextEvent(Event.ObjectAdded)).params;
  expect((await initiator.handles()).toSorted()).toEqual([1, uploaded, late]);
  expect((await device.report()).map(({ status }) => status)).toEqual(['passed']);
  expect(warnings).toEqual([]);
});

test.each(['camera', 'player'])('the imported profile of a %s gives the same bytes', async (name) => {
  const { device, warnings } = await start({ profile: `${FILES}${name}.xml` });
  const { settings, answers } = readJson(`${name}.json`);
  expect(await describeDevice(await device.connect())).toEqual(answers);
  expect(JSON.parse((await mtpsim(['check', '--json', `${FILES}${name}.xml`])).stdout)).toMatchObject(settings);
  expect(warnings).toEqual([]);
});

test('a scenario with every key runs its steps, and judges its expectations', async () => {
  const { device, warnings } = await start({ scenario: `${FILES}scenario.yaml` });
  const statuses = async () =>
    (await device.report()).filter(({ group }) => group === 'scenario').map(({ status }) => status);
  expect(await statuses()).toContain('failed');

  const initiator = await device.connect();
  const [file, big] = [await initiator.find('Download/a.txt'), await initiator.find('big.bin')];
  await expect(initiator.download(file)).rejects.toThrow('DeviceBusy');
  await initiator.download(file);
  await expect(initiator.download(big)).rejects.toThrow('StoreNotAvailable');
  await expect.poll(() => device.store(0), { timeout: 60_000 }).toMatchObject({ description: 'Later' });

  expect(await device.store(0)).toMatchObject({ storageId: 0x30001, mode: 'ephemeral', capacity: 1e9 });
  expect(String(await device.cat('a.shot'))).toBe('photo');
  expect(await device.quirks()).toContainEqual(expect.objectContaining({ name: 'capture-complete-missing', on: true }));
  expect(await device.findings()).toBeInstanceOf(Array);
  expect(new Set(await statuses())).toEqual(new Set(['passed']));
  expect(warnings).toEqual([]);
});

describe('an INI file with every key', () => {
  test('resolves to the same device', async () => {
    const { stdout } = await mtpsim(['check', '--json', `${FILES}config/MtpSim.ini`]);
    expect(JSON.parse(stdout)).toMatchObject({
      profile: 'media-player',
      serialNumber: '0012',
      transports: ['ptpip', 'pipe'],
      quirks: expect.arrayContaining(['capture-complete-missing']),
      usb: { reportPtpClassDescriptor: true, reportMsOsDescriptor: false },
      plugins: ['fault', 'quirks', 'lint', 'browser', 'hello.mjs'],
      extensions: { shot: 'PNG', opus: 'OGG' },
      warnings: [],
    });
  });

  test('starts it', async () => {
    const { device, warnings } = await start({ config: join(copyOf('config'), 'MtpSim.ini'), announce: false });
    expect(await device.status()).toMatchObject({
      endpoints: { hello: 'loaded', ui: expect.any(String) },
      stores: [
        { storageId: 0x50001, description: 'Built in', mode: 'read-only', capacity: 8_000_000 },
        { mode: 'write' },
        { description: 'SD card', mode: 'ephemeral', capacity: 2 ** 30 },
      ],
    });
    expect(await device.get('DeviceFriendlyName')).toBe('Rock; Roll');
    expect(await device.ls('0:')).toMatchObject([{ format: 'PNG' }]);
    expect((await device.ls('2:', { recursive: true })).map(({ size }) => size).sort()).toEqual([0, 0, 3000, 3000]);
    await expect(device.trace()).rejects.toThrow('trace');
    expect(await device.findings()).toEqual([]);
    expect(warnings).toEqual([]);

    await expect(connect(device.ptpip)).rejects.toThrow();
    const initiator = await connect(device.ptpip, { guid: '00000000-0000-0000-FFFF-000D561F7364' });
    const [fixed, inbox, card] = await initiator.storageIds();
    expect(await initiator.storageInfo(fixed!)).toMatchObject({ accessCapability: 1 });
    expect(await initiator.storageInfo(card!)).toMatchObject({ storageType: 4 });
    await initiator.request(Operation.FormatStore, [inbox!]);
    expect(await device.ls('1:')).toEqual([]);
  });
});
