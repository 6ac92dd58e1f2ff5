/** surface.txt lists the names that no type declares. Lines are added to it, and never taken away. */
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { routesFor } from '../plugins/browser/routes.ts';
import { readCommandLine } from '../scripts/command-line.js';
import { splitWords } from '../src/common/words.ts';
import { OPTIONS } from '../src/config/option-table.ts';
import { STORE_OPTIONS } from '../src/config/store-options.ts';
import { startDevice } from '../src/index.ts';
import { plugin } from '../src/plugin.ts';
import { PROJECT } from './support/command.ts';

const read = (path: string) => readFileSync(PROJECT + path, 'utf8');
const commandLine = await readCommandLine();
const flagsOf = ({ options }: { options: { term: string }[] }) =>
  options.flatMap(({ term }) => term.match(/(?<![\w<])--?[a-z][\w-]*/g) ?? []);

let surface: string[];

beforeAll(async () => {
  const routes: string[] = [];
  const page = plugin('routes', (device) => routes.push(...routesFor(device, '', '').keys()));
  const device = await startDevice({ strict: true, plugins: [page] });
  const usages = ((await device.command('help')) as { usage: string }[]).map(({ usage }) => usage.split(' '));
  await device.stop();
  const groups: [string, string[]][] = [
    ['option device', Object.keys(OPTIONS)],
    ['option store', Object.keys(STORE_OPTIONS)],
    ['route', routes.map((route) => route.replace(' ', ' /'))],
    ['command', commandLine.commands.map(({ name }) => name)],
    ...commandLine.commands.map((command): [string, string[]] => [`flag ${command.name}`, flagsOf(command)]),
    ['control', usages.map(([name]) => name!)],
    ...usages.map(([name, ...words]): [string, string[]] => [
      `control ${name}`,
      words.map((word) => /\w+=?/.exec(word)![0]),
    ]),
  ];
  surface = [...new Set(groups.flatMap(([group, names]) => names.map((name) => `${group} ${name}`)))];
});

const frozen = read('test/surface.txt').split(/\r?\n/).filter(Boolean);

test('no option, flag, command or route has been removed or renamed', () => {
  expect(frozen.filter((line) => !surface.includes(line))).toEqual([]);
});

// `npm run surface` updates this snapshot. It keeps every old line, so an update cannot hide a removal.
test('npm run surface has added whatever is new to test/surface.txt', async () => {
  const lines = [...new Set([...frozen, ...surface])].sort();
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});

test.each([{ name: 'mtpsim', examples: commandLine.examples }, ...commandLine.commands])(
  'the help of $name has examples, whose flags exist',
  ({ examples }) => {
    const lines: string[] = examples.match(/(?<=^|\| )mtpsim.*/gm) ?? [];
    expect(lines).not.toEqual([]);
    for (const line of lines) {
      const [, ...words] = splitWords(line.split(' -- ')[0]!);
      const command = commandLine.commands.find(({ name }) => name === words[0]) ?? commandLine.commands[0];
      for (const word of words.filter((each) => each.startsWith('-')))
        expect([...flagsOf(command), '--help']).toContain(word);
    }
  },
);
