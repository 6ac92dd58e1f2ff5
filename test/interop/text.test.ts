/** Shells and an XML parser that are not ours read what is written for them. */

import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { junitXml } from '../../src/cli/report.ts';
import { shellCommand } from '../../src/common/shell-command.ts';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import { parseProfile } from '../../src/profile/load-profile.ts';
import { deviceDescription } from '../../src/transport/discovery/description.ts';
import { PLAYER } from '../import/dumps.ts';
import { inspected } from '../inspect/support.ts';
import { mtpsim, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const LATIN_1 = Array.from({ length: 255 }, (_, index) => String.fromCharCode(index + 1));

test.each(['sh', 'bash', 'bash -i'])('%s reads a printed command back as its words', async (shell) => {
  const unit = fc.constantFrom(...'\n\n\t\r\x01\x7f\x81\'"\\%!$`-()# 7né😀\u202e\uffff');
  const words = [...LATIN_1, LATIN_1.join(''), ...fc.sample(fc.string({ unit, maxLength: 6 }), 300)];
  const line = shellCommand(['printf', '%s\\0', ...words]);
  expect(line).not.toMatch(/[\p{Cc}\u202e\uffff]/u);
  const [program, ...flags] = shell.split(' ');
  const env = { PATH: process.env.PATH, HOME: folder(), LC_ALL: 'C.UTF-8' };
  const { stdout } = await run(program!, flags, { input: `${line}\n`, env, detached: true });
  expect(stdout.split('\0').slice(0, -1)).toEqual(words);
});

const AWKWARD = `${LATIN_1.slice(0, 0x9f).join('')}]]>-->\udc00\ud800\ufffe\uffff␛{0041}😀`;

async function expectWellFormed(xml: string) {
  const parse = 'import sys, xml.dom.minidom; xml.dom.minidom.parse(sys.stdin.buffer)';
  expect(await run('python3', ['-c', parse], { input: xml })).toMatchObject({ status: 0, stderr: '' });
}

test('inspect writes well-formed XML for any string, which reads back the same', async () => {
  const name = 'a\x1b\x01\uffff.txt';
  const device = { serial: AWKWARD, friendlyName: AWKWARD, stores: [{ description: AWKWARD, files: { [name]: '' } }] };
  const { xml } = await inspected(device, { keepPersonal: true, tree: true });
  await expectWellFormed(xml);
  expect(parseProfile(xml, 'it.xml', expect.fail)).toMatchObject({
    serialNumber: AWKWARD,
    storages: [{ description: AWKWARD, content: [{ path: name }] }],
  });
});

test('import writes well-formed XML for control characters in a dump', async () => {
  const input = PLAYER.replace(/Model: /, '$&a\x01\x7f\uffff--');
  const { status, stdout } = await mtpsim(['import'], { input });
  expect([status, stdout]).toEqual([0, expect.stringContaining('<Model value="a')]);
  await expectWellFormed(stdout);
});

test('the UPnP description and a JUnit report are well-formed for any string', async () => {
  const settings = resolveSettings({ serial: AWKWARD, friendlyName: AWKWARD }, LIBRARY_DEFAULTS);
  const simulator = await Simulator.start(settings);
  onTestFinished(() => simulator.stop());
  await expectWellFormed(deviceDescription(simulator.responder));
  await expectWellFormed(junitXml([{ group: AWKWARD, name: AWKWARD, status: 'failed', message: AWKWARD }]));
});
