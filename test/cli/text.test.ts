/** A user's text on its way to a terminal. */
import { expect, test } from 'vitest';
import { mtpsim } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const HOSTILE = 'a\x1b[2J\r\n\x9b\u202eb';
const SHOWN = 'a\\u001b[2J\\u000d\\u000a\\u009b\\u202eb';
const RAW = /(?!\n)[\p{Cc}\u202e]/u;

test.each([
  ['a missing file', ['check', `${HOSTILE}.yaml`]],
  ['the file of a warning', ['check', `${HOSTILE}.ini`]],
  ['an unknown option', [`--${HOSTILE}`]],
  ["a system error's path", ['import', HOSTILE.repeat(30)]],
])('control characters in %s are spelt out', async (_, words) => {
  const { stdout, stderr } = await mtpsim(words, { cwd: folder({ [`${HOSTILE}.ini`]: '[Device]\nSerail=1' }) });
  expect(stderr).toContain(SHOWN);
  expect(stdout + stderr).not.toMatch(RAW);
});

test('JSON has no raw control character, and keeps its meaning', async () => {
  const cwd = folder({ 'it.json': JSON.stringify({ description: HOSTILE }) });
  const { stdout } = await mtpsim(['check', 'it.json', '--json'], { cwd });
  expect(stdout).not.toMatch(RAW);
  expect(JSON.parse(stdout).scenario.description).toBe(HOSTILE);
});

test('the suggestion for a misspelt option keeps its own line', async () =>
  expect((await mtpsim(['--stor'])).stderr).toBe("mtpsim: unknown option '--stor'\n(Did you mean --store?)\n"));
