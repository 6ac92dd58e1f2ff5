// The built command's tables, as commander prints them in each --help.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const MTPSIM = fileURLToPath(new URL('../dist/mtpsim.cjs', import.meta.url));

async function helpOf(...words) {
  const { stdout } = await promisify(execFile)(process.execPath, [MTPSIM, ...words, '--help']);
  const [usage, description, ...sections] = stdout.trimEnd().split('\n\n');
  const section = (title) =>
    sections
      .find((text) => text.startsWith(title))
      ?.replace(/^.*\n/, '')
      .replace(/^ {2}/gm, '') ?? '';
  const rows = (title) =>
    [
      ...section(title)
        .replace(/\n +/g, ' ')
        .matchAll(/^(.+?) {2,}(.+)$/gm),
    ].map(([, term, meaning]) => ({ term, meaning }));
  return {
    usage: usage.replace('Usage: ', ''),
    description: description.replaceAll('\n', ' '),
    arguments: rows('Arguments:'),
    options: rows('Options:').filter(({ term }) => !term.endsWith('--help')),
    commands: rows('Commands:').map(({ term }) => term.split(' ')[0]),
    switches: rows("The original's switches"),
    examples: section('Examples:'),
  };
}

export async function readCommandLine() {
  const program = await helpOf();
  const names = program.commands.filter((name) => name !== 'help');
  return { ...program, commands: await Promise.all(names.map(async (name) => ({ name, ...(await helpOf(name)) }))) };
}
