/** surface.txt lists what users may rely on. Lines are added to it, and never taken away. */
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { readCommandLine } from '../scripts/command-line.js';
import { splitWords } from '../src/common/words.ts';
import { DEVICE_OPTION_NAMES, STORE_OPTION_NAMES } from '../src/device/options.ts';
import { startDevice } from '../src/index.ts';
import { PROJECT } from './support/command.ts';

const read = (path: string) => readFileSync(PROJECT + path, 'utf8');
const commandLine = await readCommandLine();
const flagsOf = ({ options }: { options: { term: string }[] }) =>
  options.flatMap(({ term }) => term.match(/(?<![\w<])--?[a-z][\w-]*/g) ?? []);

/** From the text, since types are gone at run time. */
function exportsOf(file: string): string[] {
  const lists = [
    ...read(file)
      .replace(/\/\*.+?\*\//gs, '')
      .matchAll(/^export (?:type )?\{(.+?)\}/gms),
  ];
  expect(lists).toHaveLength(read(file).match(/^export /gm)!.length);
  return lists.flatMap(([, names]) => names!.match(/\w+(?=\s*(,|$))/g) ?? []);
}

const codecMembers = exportsOf('src/plugin-codec.ts');

const membersOf = (object: object): string[] =>
  object === Object.prototype
    ? []
    : [...Object.getOwnPropertyNames(object), ...membersOf(Object.getPrototypeOf(object))].filter(
        (name) => name !== 'constructor',
      );

let surface: string[];

beforeAll(async () => {
  const device = await startDevice({ strict: true });
  const initiator = await device.connect();
  const usages = ((await device.command('help')) as { usage: string }[]).map(({ usage }) => usage.split(' '));
  await device.stop();
  const groups: [string, string[]][] = [
    ['export mtpsim', exportsOf('src/index.ts')],
    ['export mtpsim/plugin', exportsOf('src/plugin.ts')],
    ['member codec', codecMembers],
    ['option device', DEVICE_OPTION_NAMES],
    ['option store', STORE_OPTION_NAMES],
    ['member device', membersOf(device).filter((name) => name !== 'requireRunning')],
    ['member initiator', membersOf(initiator)],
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

test('no export, option, member, flag or command has been removed or renamed', () => {
  expect(frozen.filter((line) => !surface.includes(line))).toEqual([]);
});

test('whatever is new has been added to test/surface.txt', () => {
  expect(
    surface
      .filter((line) => !frozen.includes(line))
      .sort()
      .join('\n'),
  ).toBe('');
});

const sections = read('docs/exports.md').split(/^##+ /m);

test.each([
  ['`mtpsim`', exportsOf('src/index.ts')],
  ['`mtpsim/plugin`', exportsOf('src/plugin.ts')],
  ['`codec`', codecMembers],
])('the manual names every export of %s', (heading, names) => {
  const text = sections
    .filter((section) => [heading, 'Both', 'Deprecated'].some((each) => section.startsWith(each)))
    .join();
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(text))).toEqual([]);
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
