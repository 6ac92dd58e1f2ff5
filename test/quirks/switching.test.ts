import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { QUIRK_NAMES } from '../../src/profile/quirk-index.ts';
import { dataFor, refusal } from '../conformance/support.ts';
import { mtpsim, serve } from '../support/command.ts';
import { open, start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const namesOn = async (device) => (await device.quirks()).filter(({ on }) => on).map(({ name }) => name);

test('mtpsim quirks gives each name once, with a summary and devices', async () => {
  const quirks = JSON.parse((await mtpsim(['quirks', '--json'])).stdout);
  expect(quirks.map(({ name }) => name)).toEqual(QUIRK_NAMES);
  for (const { summary, seenOn } of quirks)
    expect([summary, seenOn[0]]).toEqual([expect.stringMatching(/\.$/), expect.any(String)]);
  expect((await mtpsim(['quirks'])).stdout).toContain(
    'close-reply-tid-zero\n    The response to CloseSession has transaction ID 0.\n    Seen on: Leica cameras\n',
  );
});

test('every quirk has a test of its bytes', () => {
  const files = readdirSync(import.meta.dirname).filter((name) => name !== 'switching.test.ts');
  const tests = files.map((name) => readFileSync(join(import.meta.dirname, name), 'utf8')).join();
  expect(QUIRK_NAMES.filter((name) => !tests.includes(`'${name}',`))).toEqual([]);
});

test('the quirks of a profile, an INI file and the options add up', async () => {
  const root = folder({
    'it.xml': '<DeviceProfile version="1" extends="generic"><Quirks>own-parent</Quirks></DeviceProfile>',
    'it.ini': '[Device]\nProfile=it.xml\nQuirks=Malformed_Dates, cancel-stalled',
  });
  const { device } = await start({ config: join(root, 'it.ini'), quirks: ['strict-open-tid'] });
  expect(await namesOn(device)).toEqual(['cancel-stalled', 'malformed-dates', 'own-parent', 'strict-open-tid']);
});

test('[Plugins] can turn them all off, but the command line beats it', async () => {
  const config = join(folder({ 'it.ini': '[Device]\nQuirks=root-listing-refused\n[Plugins]\nquirks=0' }), 'it.ini');
  expect(await refusal((await open({ config })).initiator.handles())).toBe('OK');
  expect(await namesOn((await start({ config, quirks: ['own-parent'] })).device)).toHaveLength(2);
});

test('a quirk acts from when it is switched on until it is switched off, and the record names it', async () => {
  const { device, initiator } = await open();
  expect(await device.quirk('root-listing-refused')).toMatchObject({ name: 'root-listing-refused', on: true });
  expect(await refusal(initiator.handles())).toBe('InvalidObjectHandle');
  expect((await device.wait('GetObjectHandles')).injected).toEqual(['root-listing-refused']);
  await device.quirk('root-listing-refused', false);
  expect(await refusal(initiator.handles())).toBe('OK');
});

test('reset returns to the quirks that the device started with', async () => {
  const { device } = await start({ quirks: ['own-parent'] });
  await device.quirk('own-parent', false);
  await device.quirk('handles-rekeyed');
  await device.reset();
  expect(await namesOn(device)).toEqual(['own-parent']);
  await expect(device.command('rescan')).rejects.toThrow('unknown command');
});

test('the quirks of USB leave PTP/IP alone', async () => {
  const { device, initiator, reconnect } = await open({ files: { a: 'x'.repeat(52) } });
  for (const { name, usbOnly } of await device.quirks()) if (usbOnly) await device.quirk(name);
  await initiator.close();
  const again = await reconnect();
  expect(await again.download(await again.find('a'))).toHaveLength(52);
  await again.upload('b', 'hello');
  expect((await again.transact(0x9999)).code).toBe(0x2005);
});

test('--quirk and ctl switch the same quirks', async () => {
  const { env } = await serve(['--control', '--quirk', 'own-parent']);
  expect((await mtpsim(['ctl', 'quirk', 'own-parent', 'off'], { env })).stdout).toMatch(/^on +no$/m);
  expect((await mtpsim(['ctl', 'quirk', 'own-parent'], { env })).stdout).toMatch(/^on +yes$/m);
});

test('an unknown name gets a suggestion, and its file and line', async () => {
  const cwd = folder({
    'it.xml': '<DeviceProfile version="1" extends="generic">\n<Quirks>own-parnet</Quirks></DeviceProfile>',
    'it.ini': '[Device]\n\nQuirks=own-parnet',
  });
  const cases = [
    [['check', 'it.xml'], 'it.xml:2: '],
    [['check', 'it.ini'], 'it.ini:3: '],
    [['--quirk', 'own-parnet'], 'mtpsim: '],
  ] as const;
  for (const [args, place] of cases) {
    const { status, stderr } = await mtpsim([...args], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(new RegExp(`${place}.*"own-parnet" is unknown; did you mean own-parent\\?`));
  }
  await expect((await start()).device.quirk('own-parnet')).rejects.toThrow('did you mean own-parent?');
});

test('with every quirk on that lets a session go on, no operation makes one fail or hang', async () => {
  const ending = ['dead-after-close', 'locked-no-storage', 'open-session-deadline', 'read-past-eof-hangs'];
  const quirks = QUIRK_NAMES.filter((name) => ![...ending, 'writable-but-read-only'].includes(name));
  const { device, warnings } = await start({ quirks, files: { 'A/a.ogg': 'a', 'b.txt': 'b' } });
  const initiator = await device.connect();
  const operations = (await initiator.deviceInfo()).operationsSupported;
  const destructive = [0x1003, 0x100e, 0x100f, 0x1010, 0x1013, 0x101c];
  const values = [0, 1, 2, 0x0001_0001, 0x4000_0002, 0xdc09, 0xffff_ffff];
  for (const code of operations.filter((each) => !destructive.includes(each)))
    for (const params of values.flatMap((first) =>
      values.flatMap((second) => [
        [first, second],
        [first, 0, second],
      ]),
    ))
      await initiator.transact(code, params, { data: dataFor(code) });
  expect(warnings).toEqual([]);
  expect(new Set(device.transactions.flatMap(({ injected }) => injected)).size).toBeGreaterThan(12);
});
