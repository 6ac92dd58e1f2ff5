import { linkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mtpsim } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';
import { PLAYER, upTo } from './dumps.ts';

describe('mtpsim import', () => {
  test('writes a profile that `check` accepts, and says on standard error what it filled in', async () => {
    const cwd = folder({ 'dump.txt': PLAYER });
    const { status, stdout, stderr } = await mtpsim(['import', 'dump.txt', '-o', 'it.xml'], { cwd });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
    expect(stderr).toContain('Lark & Wren Songbox "Mini", imported from mtp-detect output into it.xml');
    expect(stderr).toContain('filled in: PTP version (100)');

    const checked = JSON.parse((await mtpsim(['check', 'it.xml', '--json'], { cwd })).stdout);
    expect(checked).toMatchObject({ usb: { id: '1209:a7c3' }, unhandledOperations: ['0x9A77'], warnings: [] });
  });

  test.each([[[]], [['-']]])('with %j reads standard input, and leaves nothing personal', async (args) => {
    const { stdout, stderr } = await mtpsim(['import', ...args], { input: PLAYER });
    expect(stdout).toMatch(/^<\?xml.*<Model value="Songbox &quot;Mini&quot;"\/>.*<\/DeviceProfile>\n$/s);
    expect(stdout + stderr).not.toMatch(/ottilie|LW55120987/i);
  });

  test('keeps what is personal when told to', async () => {
    const { stdout } = await mtpsim(['import', '--keep-personal'], { input: PLAYER });
    expect(stdout).toMatch(/LW55120987.*Ottilie's Songbox.*volume="OTTILIE"/s);
  });

  test('refuses to overwrite the dump, under any name', async () => {
    const cwd = folder({ 'dump.txt': PLAYER });
    linkSync(join(cwd, 'dump.txt'), join(cwd, 'it.xml'));
    expect(await mtpsim(['import', 'dump.txt', '-o', 'it.xml'], { cwd })).toMatchObject({
      status: 2,
      stderr: 'it.xml: this is the dump itself; name another file after -o\n',
    });
    expect(filesIn(cwd)['dump.txt']).toBe(PLAYER);
  });

  test('says that a failed run has no device, and leaves the output file alone', async () => {
    const cwd = folder({ 'it.xml': 'earlier' });
    const { status, stderr } = await mtpsim(['import', '-o', 'it.xml'], { cwd, input: upTo(PLAYER, 'USB low') });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^standard input: there is no device in this dump: libmtp found 1209:a7c3/);
    expect(filesIn(cwd)).toEqual({ 'it.xml': 'earlier' });
  });

  test.each([
    [['gone.txt'], 'gone.txt: cannot read this file: it does not exist\n'],
    [['dump.txt', '-o', '.'], '.: cannot write this file: it is a folder\n'],
  ])('with %j names the file and the cause', async (args, stderr) => {
    const cwd = folder({ 'dump.txt': PLAYER });
    expect(await mtpsim(['import', ...args], { cwd })).toMatchObject({ status: 2, stderr });
  });
});
