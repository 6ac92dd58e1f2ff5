import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generatedBytes } from '../../src/index.ts';
import { MTPSIM, mtpsim } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const CONTENT = Buffer.from(generatedBytes('a', 0, 300_000));
const PORTS = {
  USB: '',
  'PTP/IP': '--camera "PTP/IP Camera" --port "ptpip:$MTPSIM_PTPIP:$(echo "$MTPSIM_PTPIP" | cut -d: -f2)"',
};

test.each([
  ['PTP/IP', 'respond=GeneralError'],
  ['PTP/IP', 'disconnect at=100KB'],
  ['USB', 'respond=GeneralError at=100KB'],
  ['USB', 'disconnect at=100KB'],
] as const)("over %s, a script's %s fails one of gphoto2's downloads, and not the next", async (port, effect) => {
  const home = folder({ 'store/a.bin': CONTENT });
  const script = `
    get() { gphoto2 ${PORTS[port]} --get-file /store_00010001/a.bin --filename "$1" >&2; echo "$1 $?"; }
    "$NODE" "$MTPSIM" ctl fault GetObject ${effect} times=1 >&2
    get first
    get second
    "$NODE" "$MTPSIM" ctl --json faults`;
  const env = { ...process.env, HOME: home, NODE: process.execPath, MTPSIM };
  const { status, stdout, stderr } = await mtpsim(['run', '--store', 'store', '--', 'sh', '-c', script], {
    cwd: home,
    env,
  });
  const [first, second, ...faults] = stdout.split('\n');
  expect([status, first, second], stderr).toEqual([0, 'first 1', 'second 0']);
  expect(JSON.parse(faults.join(''))).toMatchObject([{ hits: 1 }]);
  expect(readFileSync(join(home, 'second')).equals(CONTENT)).toBe(true);
});
