import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type FaultEffect, Operation, type Plugin, plugin, type Quirk, type Undo } from 'mtpsim/plugin';
import { expect, test } from 'vitest';
import { InputError } from '../../src/index.ts';
import { answer, refusal } from '../conformance/support.ts';
import { mtpsim, PROJECT } from '../support/command.ts';
import { open, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const EXAMPLE_FILE = `${PROJECT}examples/effect-and-quirk.js`;
const EXAMPLE = readFileSync(EXAMPLE_FILE, 'utf8');
const example: Plugin = (await import(EXAMPLE_FILE)).default;
const plugins = [example];

const boom = (): never => {
  throw new Error('boom');
};
const effect = (prepare: FaultEffect['prepare'], name = 'mine'): FaultEffect => ({
  name,
  usage: name,
  summary: '',
  value: 'none',
  prepare,
});
const withEffect = (...args: Parameters<typeof effect>) => [
  plugin('p', (device) => device.addFaultEffect(effect(...args))),
];
const withQuirk = (quirk: Partial<Quirk>) => [
  plugin('p', (device) => device.addQuirk({ name: 'mine', summary: '', start: () => ({}), ...quirk })),
];
const profile = (quirks: string) =>
  `<DeviceProfile version="1" extends="generic">\n<Quirks>${quirks}</Quirks></DeviceProfile>`;

/** Each way to name a quirk at the start, with the beginning of its error message. */
function sources(name: string) {
  const root = folder({
    'it.xml': profile(name),
    'it.ini': `[Device]\n\nQuirks=${name}`,
    'it.yaml': `version: 1\nquirks:\n  - own-parent\n  - ${name}`,
  });
  return [
    [{ quirks: [name] }, 'the quirk'],
    [{ profile: join(root, 'it.xml') }, 'it.xml:2: <Quirks>'],
    [{ config: join(root, 'it.ini') }, 'it.ini:3: [Device] Quirks'],
    [{ scenario: join(root, 'it.yaml') }, 'it.yaml:4: quirks'],
  ] as const;
}

test('the manual shows the example as it is', () => {
  expect(readFileSync(`${PROJECT}docs/plugins.md`, 'utf8')).toContain(EXAMPLE.replace(/^\/\/.*\n/, ''));
});

test("a plug-in's effect works in an option, a command and a scenario", async () => {
  const scenario = join(
    folder({ 'it.yaml': 'version: 1\nsteps:\n  - do: fault GetStorageIDs fail-after=StoreFull' }),
    'it.yaml',
  );
  const faults = ['DeleteObject fail-after=GeneralError times=1'];
  const { device, initiator } = await open({ plugins, scenario, faults, files: { a: 'a' } });
  const handle = 1;
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('StoreFull');
  expect(await answer(initiator, Operation.DeleteObject, [handle])).toBe('GeneralError');
  expect(await answer(initiator, Operation.DeleteObject, [handle])).toBe('InvalidObjectHandle');
  await expect(device.command('fault * fail-after=DeviceBussy')).rejects.toThrow(InputError);
  await expect(device.command('fault * fail-aftr=DeviceBusy')).rejects.toThrow('did you mean fail-after?');
});

test("sweep checks its effects against the plug-ins' too", async () => {
  const cwd = folder({ 'p.mjs': EXAMPLE });
  const { status, stderr } = await mtpsim(['sweep', '--plugin', 'p.mjs', '--effect', 'fail-aftr=OK', '--', 'true'], {
    cwd,
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('did you mean fail-after?')]);
});

test("a device starts with a plug-in's quirk, wherever it is named, and reset starts it afresh", async () => {
  for (const [options] of sources('First_Listing_Busy')) {
    const { device, initiator } = await open({ ...options, plugins });
    expect([await refusal(initiator.handles()), await refusal(initiator.handles())]).toEqual(['DeviceBusy', 'OK']);
    expect(await device.quirk('first-listing-busy', false)).toMatchObject({ on: false, seenOn: [] });
    await device.reset();
    expect(await device.quirks()).toContainEqual(expect.objectContaining({ name: 'first-listing-busy', on: true }));
  }
});

test("a misspelt name stops the start, with its place and a plug-in's quirk as the suggestion", async () => {
  for (const [options, place] of sources('first-listing-bussy'))
    await expect(start({ ...options, plugins })).rejects.toThrow(
      `${place} "first-listing-bussy" is unknown; did you mean first-listing-busy?`,
    );
});

test('check warns of a quirk that only a plug-in could add, and runs none', async () => {
  const cwd = folder({ 'it.ini': '[Device]\nQuirks=own-parnet\n[Plugins]\np.mjs=1', 'p.mjs': 'process.exit(9)' });
  const { status, stderr } = await mtpsim(['check', 'it.ini'], { cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/it.ini:2: .*"own-parnet" is not built in.*plug-in adds it; did you mean own-parent\?/);
});

test("a profile gets a warning for a plug-in's quirk that overwrites files, and an option does not", async () => {
  const options = { plugins: withQuirk({ overwritesFiles: true }), stores: [{ root: folder({}) }] };
  const file = join(folder({ 'it.xml': profile('mine') }), 'it.xml');
  expect((await start({ ...options, profile: file })).warnings).toEqual([
    expect.stringContaining('has the quirk mine, which can overwrite'),
  ]);
  expect((await start({ ...options, quirks: ['mine'] })).warnings).toEqual([]);
});

test('taking them back clears the rules, switches the quirk off and frees the names', async () => {
  const undos: Undo[] = [];
  const both = plugin('p', (device) => {
    const busy = () => ({ code: 0x2019 });
    undos.push(
      device.addFaultEffect(effect(() => busy)),
      device.addQuirk({ name: 'mine', summary: '', start: () => ({ intercept: busy }) }),
    );
  });
  const { device, initiator } = await open({ plugins: [both] });
  await device.command('fault * mine');
  await device.quirk('mine');
  for (const undo of undos) {
    expect(await answer(initiator, Operation.GetStorageIDs)).toBe('DeviceBusy');
    undo();
  }
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('OK');
  await expect(device.quirk('mine')).rejects.toThrow('is unknown');
  await expect(device.command('fault * mine')).rejects.toThrow('unknown word');
});

test.each([
  ['handler', withEffect(() => boom), 'fault GetStorageIDs mine'],
  [
    'wire filter',
    withEffect(() => ({ transaction }, next) => {
      transaction.alterWire(boom);
      return next();
    }),
    'fault GetStorageIDs mine',
  ],
  ['interceptor', withQuirk({ start: () => ({ intercept: boom }) }), 'quirk mine'],
])('a failing %s is blamed on its plug-in', async (_, plugins, line) => {
  const { device, initiator, warnings } = await open({ plugins });
  await device.command(line);
  expect(await answer(initiator, Operation.GetStorageIDs)).toBe('GeneralError');
  expect(warnings).toEqual([expect.stringMatching(/^plug-in p failed: boom/)]);
});

test('a failure in prepare, start or onSwitchOff is blamed on its plug-in', async () => {
  const blamed = /^plug-in p failed: boom$/;
  await expect(start({ plugins: withEffect(boom), faults: ['* mine'] })).rejects.toThrow(blamed);
  await expect(start({ plugins: withQuirk({ start: boom }), quirks: ['mine'] })).rejects.toThrow(blamed);
  await expect((await start({ plugins: withQuirk({ start: boom }) })).device.quirk('mine')).rejects.toThrow(blamed);
  const failsAtEnd: Quirk['start'] = ({ onSwitchOff }) => {
    onSwitchOff(boom);
    return {};
  };
  const { device, warnings } = await start({ plugins: withQuirk({ start: failsAtEnd }), quirks: ['mine'] });
  await device.quirk('mine', false);
  expect(warnings).toEqual([expect.stringMatching(blamed)]);
});

test.each([
  [withEffect(boom, 'Hang'), 'is taken'],
  [withEffect(boom, 'times'), 'is taken'],
  [withEffect(undefined as never), 'needs name, usage'],
  [withQuirk({ name: 'own_parent' }), 'is taken'],
  [withQuirk({ name: 'two words' }), 'name is a letter'],
])('a bad declaration stops the start (%#)', async (plugins, message) => {
  await expect(start({ plugins })).rejects.toThrow(new RegExp(`^plug-in p failed to start: .*${message}`));
});
