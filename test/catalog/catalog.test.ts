import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { processSpace } from '../../src/common/leftovers.ts';
import { openCatalog } from '../../src/profile/catalog/add.ts';
import { listProfiles, loadProfile } from '../../src/profile/load-profile.ts';
import { CAMERA } from '../import/dumps.ts';
import { mtpsim } from '../support/command.ts';
import { open } from '../support/devices.ts';
import { folder } from '../support/folders.ts';
import { addDumps, catalogOf, dumpOf } from './support.ts';

const [LARK, WREN] = [dumpOf('Lark', '1209:0001'), dumpOf('Wren', '1209:0002')];

const load = (name: string, from = '.') => loadProfile({ name, folder: from }, expect.fail);
const names = (warn: (message: string) => void = expect.fail) =>
  listProfiles(warn).flatMap(({ name, source }) => (source ? [name] : []));
const firstFile = (catalog: string) => join(catalog, readdirSync(catalog).sort()[0]!);

describe('adding', () => {
  it('names each file that it skips, and adds the rest', async () => {
    catalogOf();
    const cwd = folder({ 'a.md': 'Notes', 'b/mtp-detect-Lark.txt': LARK, 'c.txt': CAMERA, '.git/d.txt': WREN });
    symlinkSync('.', join(cwd, 'loop'));
    symlinkSync('nowhere', join(cwd, 'dangling'));
    const { status, stdout, stderr } = await mtpsim(['catalog', 'add', '.'], { cwd });
    expect([status, names()]).toEqual([0, ['c', 'lark']]);
    expect(stdout).toContain('2 added, 0 updated, 0 already there, 2 skipped');
    for (const line of ['3 of 3 files', 'skipped a.md: there is no device', 'skipped dangling: cannot read'])
      expect(stderr).toContain(line);
  });

  it('fails if a path does not exist, or if there is no dump at all', async () => {
    catalogOf();
    const cwd = folder({ 'a.md': 'Notes', 'lark.txt': LARK });
    const typo = await mtpsim(['catalog', 'add', 'wern.txt', 'lark.txt'], { cwd });
    expect([typo.status, names()]).toEqual([2, ['lark']]);
    expect((await mtpsim(['catalog', 'add', 'a.md'], { cwd })).status).toBe(2);
  });

  it('knows a dump again, under any name and with any line ends', () => {
    catalogOf({ 'lark.txt': LARK });
    expect(addDumps({ 'copy.txt': LARK.replaceAll('\n', '\r\n'), 'lark.txt': LARK })).toEqual([
      'unchanged',
      'unchanged',
    ]);
    expect(names()).toEqual(['lark']);
  });

  it("refuses text that only quotes a dump's headings", () => {
    catalogOf();
    const text = 'Look under `Playable File (Object) Types and Object Properties Supported:` for formats.';
    expect(() => addDumps({ 'README.md': text })).toThrow('names no model, USB ID or operation');
  });

  it('takes each device of a file once', () => {
    catalogOf({ 'both.txt': LARK + WREN + LARK });
    expect(names()).toEqual(['both', 'lark-wren-wren']);
  });

  it('never takes a name from a shipped profile or an earlier device', () => {
    catalogOf({ 'dump.txt': LARK });
    addDumps({ 'dump.txt': WREN, 'generic.txt': CAMERA });
    expect(names().join(' ')).toMatch(/^dump dump-\w{4} generic-\w{4}$/);
    expect(load('dump').model).toBe('Lark');
  });

  it("keeps a dump's text out of paths and terminals", async () => {
    const catalog = catalogOf({ '….txt': dumpOf('../../up\u202e', '1209:0001') });
    expect(readdirSync(catalog).join()).toMatch(/^lark-wren-up\.\w{16}\.json$/);
    writeFileSync(
      firstFile(catalog),
      readFileSync(firstFile(catalog), 'utf8').replace('"description": "', '$&\\u001b\\n'),
    );
    expect((await mtpsim(['profiles', 'wren', '1209:*'])).stdout).toMatch(
      /^lark-wren-up {2}1209:0001 {2}\\u001b\\u000a.*\n$/,
    );
  });
});

describe('the stored catalogue', () => {
  it('takes two adds at once, even of the same dumps under swapped names', () => {
    catalogOf();
    const [first, second] = [openCatalog(), openCatalog()];
    const dumps = folder({ '1/a': LARK, '1/b': WREN, '2/a': WREN, '2/b': LARK });
    for (const name of ['a', 'b']) {
      first(join(dumps, '1', name));
      second(join(dumps, '2', name));
    }
    expect(
      names()
        .map((name) => load(name).model)
        .sort(),
    ).toEqual(['Lark', 'Wren']);
  });

  it('ignores the draft of a killed add, which the next add removes', () => {
    const draft = join(catalogOf({ 'lark.txt': LARK }), `.draft-${processSpace()}-99999999`);
    writeFileSync(draft, '{"vers');
    expect(names()).toEqual(['lark']);
    addDumps({});
    expect(existsSync(draft)).toBe(false);
  });

  it.each(['', 'null', '{"version":1}', '{"version":"1"}'])(
    'loses one device to the damage %j, until it is added again',
    (text) => {
      writeFileSync(firstFile(catalogOf({ 'lark.txt': LARK, 'wren.txt': WREN })), text);
      const warn = vi.fn();
      expect(names(warn)).toEqual(['wren']);
      expect(warn.mock.calls).toEqual([[expect.stringMatching(/lark\.\w+\.json: .* damaged/)]]);
      expect([load('wren').model, load('generic').name]).toEqual(['Wren', 'generic']);
      expect(addDumps({ 'lark.txt': LARK })).toEqual(['updated']);
      expect(load('lark').model).toBe('Lark');
    },
  );

  it('neither reads nor overwrites a file of a later version', () => {
    const file = firstFile(catalogOf({ 'lark.txt': LARK }));
    writeFileSync(file, '{"version":2}');
    expect(() => load('lark')).toThrow(/version 2 .* upgrade MtpSim/);
    expect(() => addDumps({ 'lark.txt': LARK })).toThrow(/version 2/);
    expect(readFileSync(file, 'utf8')).toBe('{"version":2}');
  });

  it('gives way to a profile that is shipped later under the same name', () => {
    const catalog = catalogOf({ 'lark.txt': LARK });
    copyFileSync(firstFile(catalog), join(catalog, 'camera.0123456789abcdef.json'));
    expect(load('camera-0123').model).toBe('Lark');
    expect(load('camera').model).not.toBe('Lark');
  });
});

describe('a profile', () => {
  it.each(['first', 'Lark', 'Lark & Wren Lark', '1209:0001', '0x1209:0X1'])('is found as %s', (name) => {
    catalogOf({ 'first.txt': LARK, 'second.txt': WREN });
    expect(load(name)).toMatchObject({ name: 'first', model: 'Lark' });
  });

  it('is found by the library', async () => {
    catalogOf({ 'lark.txt': LARK });
    const { initiator } = await open({ profile: '1209:0001' });
    expect((await initiator.deviceInfo()).model).toBe('Lark');
  });

  it('is a shipped one or a file before it is one of the catalogue', () => {
    catalogOf({ 'lark.txt': dumpOf('Lark', '045e:063e') });
    expect(load('045E:063E').name).toBe('zune-hd');
    const from = folder({ 'lark.xml': '<DeviceProfile extends="generic"><Model value="Mine"/></DeviceProfile>' });
    expect(load('lark', from).model).toBe('Mine');
  });

  it('is not guessed', () => {
    catalogOf({ 'lark-one.txt': LARK, 'lark-two.txt': dumpOf('Lark 2', '1209:0001') });
    expect(() => load('1209:0001')).toThrow(/ambiguous.*\n {2}lark-one {2}1209:0001 .*\n {2}lark-two /);
    expect(() => load('lark-t')).toThrow(/did you mean one of these\?\n {2}lark-two /);
    expect(() => load('lork-two')).toThrow('did you mean lark-two?');
    expect(() => load('1209:0009')).toThrow('no profile has the USB ID 1209:0009');
  });
});
