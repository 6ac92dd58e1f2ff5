import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { describe, expect, it } from 'vitest';
import { mtpsim, PROJECT, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { initiatorCommand, scenarioFile } from './support.ts';

describe('a scenario file', () => {
  it.each([
    ['', /s.yaml: this file is empty/],
    ['version: 2\nfuture: 1', /:1: version is 2, but this MtpSim reads up to version 1/],
    ['profile: generic\nexpct: []', /:2: unknown key "expct".*did you mean expect/],
    ['\nprofile: androd-phone', /:2: .*did you mean android-phone/],
    ['quirks: [nonsense]', /:1: .*"nonsense"/],
    ['steps:\n\t- lock', /:2: this is not valid YAML.*indent with spaces/],
    ['steps:\n  - lock\n  - unlok', /:3: .*did you mean unlock/],
    ['steps:\n  - fault GetObject respond=DeviceBussy', /:2: .*did you mean DeviceBusy/],
    ['steps:\n  - on: GetObjekt\n    do: lock', /:2: .*did you mean GetObject/],
    ['steps:\n  - on: *\n    do: lock', /:2: .*in quotes/],
    ['steps:\n  - on: GetObject', /:2: this step does nothing/],
    ['steps:\n  - on: []\n    do: lock', /:2: on is empty/],
    ['steps:\n  - do: lock\n    nth: 2', /:3: nth needs a transaction/],
    ['steps:\n  - {on: GetObject, nth: 0, do: lock}', /:2: nth/],
    ['steps:\n  - {on: GetObject, at: 101%, do: lock}', /:2: at "101%" is not a share/],
    ['steps:\n  - {on: GetObject response=OK, do: lock}', /:2: .*add at: response/],
    ['steps:\n  - sleep soon', /:2: .*"soon"/],
    ['steps:\n  - wait GetObject', /:2: .*use on:/],
    ['steps:\n  - reset', /:2: .*start the scenario again/],
    ['steps:\n  - lock\n  - rm gone', /:3: "rm gone" failed: .*does not exist/],
    ['stores:\n  - root: nowhere', /:2: root "nowhere" does not exist/],
    ['stores:\n  - capacity: lots', /:2: capacity "lots"/],
    ['expect:\n  - {transaction: GetObject, min: 3, max: 2}', /:2: min is more than max/],
    ['expect:\n  - {transaction: GetObject, times: 1, max: 2}', /:2: times is exact/],
    ['expect:\n  - GetObject pth=a', /:2: .*did you mean path/],
    ['expect:\n  - {file: "7:a", exists: no}', /:2: .*there is no store "7"/],
    ['expect:\n  - {file: a, exists: no, size: 1}', /:2: size makes no sense/],
  ])('refuses %j, and names the line', async (text, message) => {
    await expect(start({ scenario: scenarioFile(text) })).rejects.toThrow(message);
  });

  it.each([
    ['with a BOM and CRLF', Buffer.from('\ufeffstores:\r\n  - files:\r\n      0012: é 1.50\r\n')],
    ['in UTF-16', Buffer.from('\ufeffStores:\n  - Files: {0012: é 1.50}', 'utf16le')],
    ['in Windows-1252', Buffer.from('stores:\n  files: {0012: é 1.50}', 'latin1')],
    ['as JSON', '{"version": 1, "stores": [{"files": {"0012": "é 1.50"}}]}'],
  ])('is read %s, and numbers stay as they were written', async (_, text) => {
    const initiator = await (await start({ scenario: scenarioFile(text) })).device.connect();
    expect(String(await initiator.download(await initiator.find('0012')))).toBe('é 1.50');
  });

  it('finds its profile and folders beside itself, and leaves the folders alone', async () => {
    const scenario = scenarioFile('profile: it.xml\nstores: [{root: content}]\nsteps: [rm a.txt]', {
      'it.xml': '<DeviceProfile version="1" extends="generic"><Model>Mine</Model></DeviceProfile>',
      'content/a.txt': 'alpha',
    });
    const initiator = await (await start({ scenario })).device.connect();
    expect([(await initiator.deviceInfo()).model, await initiator.handles()]).toEqual(['Mine', []]);
    expect(filesIn(join(dirname(scenario), 'content'))).toEqual({ 'a.txt': 'alpha' });
  });

  it('gives way to the options', async () => {
    const { device } = await start({ scenario: 'many-photos', profile: 'camera', stores: [{ files: { a: '' } }] });
    expect((await device.status()).profile).toBe('camera');
    expect((await device.ls()).map(({ path }) => path)).toEqual(['a']);
  });

  it('suggests a shipped name', () =>
    expect(start({ scenario: 'card-puled' })).rejects.toThrow('did you mean card-pulled'));
});

describe('mtpsim check', () => {
  it.each(readdirSync(join(PROJECT, 'scenarios')))('passes the shipped %s with no warning', async (file) => {
    const { status, stdout, stderr } = await mtpsim(['check', file.replace('.yaml', ''), '--json']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(JSON.parse(stdout).scenario.description).not.toBe('');
  });

  it('names the line of a bad command, with status 2', async () => {
    const file = scenarioFile('steps:\n  - on: GetObject\n    do: ejct');
    const { status, stderr } = await mtpsim(['check', file]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/s.yaml:3: .*did you mean eject\?\n$/)]);
  });

  it('runs no step', async () => {
    const file = scenarioFile('stores: [{root: real, mode: write}]\nsteps: [rm a]', { 'real/a': 'kept' });
    expect((await mtpsim(['check', file])).stdout).toContain('steps: 1, expectations: 0');
    expect(filesIn(join(dirname(file), 'real'))).toEqual({ a: 'kept' });
  });
});

describe('the end of a run', () => {
  const SCENARIO = 'stores: [{files: {a.txt: alpha}}]\nexpect:\n  - GetObject path=a.txt\n';

  function junitOf(file: string) {
    const text = readFileSync(file, 'utf8');
    expect(XMLValidator.validate(text)).toBe(true);
    const isArray = (name: string) => /^test(suite|case)$/.test(name);
    return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', htmlEntities: true, isArray }).parse(text)
      .testsuites;
  }

  it('is 0 when all is met', async () => {
    const junit = join(folder(), 'new/report.xml');
    const words = ['run', '--scenario', scenarioFile(SCENARIO), '--junit', junit, '--', ...initiatorCommand('sound')];
    const { status, stdout, stderr } = await mtpsim(words, { cwd: folder() });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toContain('checks: 1 met, 0 not met');
    expect(junitOf(junit)).toMatchObject({ tests: '2', failures: '0' });
  });

  it('is 1 when an expectation is not, and the report keeps its text as text', async () => {
    const junit = join(folder(), 'report.xml');
    const scenario = scenarioFile(`${SCENARIO}  - "GetObject path=<&\\e[31m>"`);
    const { status, stderr } = await mtpsim([
      'run',
      '--scenario',
      scenario,
      '--junit',
      junit,
      '--',
      process.execPath,
      '-e',
      '0',
    ]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/FAILED scenario: line 3: GetObject path=a.txt at least once\n +it happened 0 times/);
    expect(stderr).not.toContain('\x1b');
    const { failures, testsuite } = junitOf(junit);
    expect([failures, testsuite[1].testcase[1].name]).toEqual(['2', expect.stringContaining('path=<&')]);
  });

  it("is the command's own when that fails, and the report shows it", async () => {
    const junit = join(folder(), 'report.xml');
    const { status } = await mtpsim(['run', '--junit', junit, '--', process.execPath, '-e', 'process.exit(7)']);
    expect([status, junitOf(junit).testsuite[0].testcase[0].failure.message]).toEqual([7, 'it exited 7']);
  });

  it('is 2, before the command runs, when the report cannot be written', async () => {
    const junit = join(folder({ file: '' }), 'file/report.xml');
    const { status, stdout } = await mtpsim(['run', '--junit', junit, '--', process.execPath, '-p', '1']);
    expect([status, stdout]).toEqual([2, '']);
  });

  it('is 1 for a served device too', async () => {
    const { child, ended } = await serve(['--scenario', scenarioFile(SCENARIO)]);
    child.stdin.write('quit\n');
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('0 met, 1 not met') });
  });
});
