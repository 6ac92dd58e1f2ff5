import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CAMERA, PLAYER, upTo, without } from '../import/dumps.ts';
import { mtpsim, PROJECT, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const checkDumps = (files) => run(process.execPath, [join(PROJECT, 'scripts/check-dumps.js'), folder(files)]);

test('the real tools print the dumps again', async () => {
  const { status, stdout } = await checkDumps({
    'player.txt': PLAYER,
    'old.txt': PLAYER.replace(/ (array of )?\w+ data type.*/g, ''),
    'cut.txt': upTo(PLAYER, '025, 16000'),
    'locked.txt': without(PLAYER, 'Storage Devices', 'Special dir'),
    'twice.txt': PLAYER.replace(/ {6}dc89.*\n/, '$&$&'),
    'refused.txt': PLAYER.replace('Unknown(b7e2)\n', '$&      dc44: Name'),
    'unlisted.txt': PLAYER.replace(/ {3}(1002|9802):.*\n/g, ''),
    'cameras/eos.txt': CAMERA.replace(/Heron Optics/g, 'Canon Inc.').replace('0x9a77', '0x9114'),
    'failed.txt': upTo(PLAYER, 'USB low'),
    'cameras/both.txt': CAMERA,
    'cameras/summary.txt': upTo(CAMERA, 'Device info:'),
  });
  expect(stdout).toBe('failed.txt: no usable device\n10 of 10 usable dumps match; 1 more had no usable device.\n');
  expect(status).toBe(0);
});

test('the measure fails on a device that differs from its dump', async () => {
  const { status, stdout } = await checkDumps({ 'wildcard.txt': PLAYER.replace('0x00000007', '0x00000000') });
  expect(stdout).toMatch(/^wildcard.txt: storages: the dump has "StorageID 0x00000000".*\n0 of 1 usable/);
  expect(status).toBe(1);
});

test('libmtp uploads to an imported device, lists the file and downloads it', async () => {
  const cwd = folder({ 'note.bin': 'hello', 'store/': '' });
  await mtpsim(['import', '-o', 'it.xml'], { cwd, input: PLAYER });
  const script = `mtp-sendfile note.bin / && mtp-getfile $(mtp-files | sed -n 's/^File ID: //p') back.bin`;
  await mtpsim(['run', '--profile', 'it.xml', '--store', 'store', '--', 'sh', '-c', script], { cwd });
  expect(readFileSync(join(cwd, 'store/note.bin'), 'utf8')).toBe('hello');
  expect(readFileSync(join(cwd, 'back.bin'), 'utf8')).toBe('hello');
});
