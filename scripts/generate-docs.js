// Fills in the reference tables of docs/, and the index of quirks, from the built package. With --check it only names
// the files that are behind.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { startDevice } from '../dist/index.js';
import { readCommandLine } from './command-line.js';
import { ts } from './compiler-api.js';

const cell = (text) => text.replace(/[|]/g, '\\|');
const table = (headings, rows) =>
  [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');

/** As the linter wants it. */
const formatted = (input, path) =>
  execFileSync(process.execPath, ['node_modules/@biomejs/biome/bin/biome', 'format', `--stdin-file-path=${path}`], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    encoding: 'utf8',
    input,
  });

/** A control command's result, on a device with default options. */
async function ask(line) {
  const device = await startDevice();
  try {
    return await device.command(line);
  } finally {
    await device.stop();
  }
}

/** For what the package does not export. Node 20 cannot import TypeScript, so the module is bundled first. */
async function importSource(path) {
  const bundle = new URL(`../node_modules/.cache/mtpsim/${parse(path).name}.mjs`, import.meta.url);
  await build({
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    entryPoints: [path],
    outfile: fileURLToPath(bundle),
    alias: { 'mtpsim/plugin': './src/plugin.ts' },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  });
  return import(bundle);
}

const sentence = (text) => text[0].toUpperCase() + text.slice(1);
const shell = (lines) => `\`\`\`sh\n${lines}\n\`\`\``;
const terms = (heading, rows) =>
  rows.length > 0
    ? [
        table(
          [heading, 'Meaning'],
          rows.map(({ term, meaning }) => [`\`${term}\``, meaning]),
        ),
      ]
    : [];

/** The flags that `serve` and `run` have in common describe the device, and are listed once. */
async function commandLine() {
  const { commands, switches } = await readCommandLine();
  const has = (options, wanted) =>
    options.some(({ term, meaning }) => term === wanted.term && meaning === wanted.meaning);
  const optionsOf = (wanted) => commands.find(({ name }) => name === wanted).options;
  const shared = optionsOf('serve').filter((option) => has(optionsOf('run'), option));
  const sections = commands.flatMap(({ name, usage, description, arguments: words, options, examples }) => {
    const lacking = shared.filter((option) => !has(options, option)).map(({ term }) => `\`${term.split(' ')[0]}\``);
    const but = lacking.length > 0 ? `, except ${lacking.join(', ')}` : '';
    const flags = lacking.length < shared.length ? ` It takes [the device's flags](#the-devices-flags)${but}.` : '';
    return [
      `## ${name}`,
      `\`${usage}\``,
      `${sentence(description)}.${flags}`,
      ...terms('Argument or flag', [...words, ...options.filter((option) => !has(shared, option))]),
      shell(examples),
    ];
  });
  return [
    ...sections,
    "## The device's flags",
    ...terms('Flag', shared),
    "The original's switches work too, in either case.",
    ...terms('Switch', switches),
  ].join('\n\n');
}

/** The comment of each member of `DeviceOptions`, by name. */
function optionComments() {
  const text = readFileSync(new URL('../src/config/device-options.ts', import.meta.url), 'utf8');
  const { statements } = ts.createSourceFile('device-options.ts', text, ts.ScriptTarget.Latest);
  const members = statements
    .filter(({ name }) => ['ContentOptions', 'DeviceOptions'].includes(name?.text))
    .flatMap((declaration) => declaration.members);
  return new Map(members.map(({ name, jsDoc }) => [name.text, jsDoc?.[0].comment.replaceAll(/\s+/g, ' ')]));
}

const { optionRows, iniKeyRows } = await importSource('scripts/option-rows.js');

/** For each page, the text that stands between its two markers. To add a page, give it the markers and an entry. */
const PAGES = {
  'limits.md': async () =>
    Object.entries((await importSource('scripts/limits.js')).LIMITS)
      .map(([heading, rows]) => `## ${heading}\n\n${table(['What', 'Limit', 'Past it'], rows)}`)
      .join('\n\n'),
  'cli.md': commandLine,
  'library.md': () => table(['Option', 'Flag', 'Meaning'], optionRows(optionComments())),
  'configuration.md': () => table(['Section', 'Key', 'Flag', 'Meaning', "The command's default"], iniKeyRows()),
  'quirks.md': async () =>
    table(
      ['Quirk', 'What happens', 'Seen on'],
      (await ask('quirks')).map(({ name, usbOnly, summary, seenOn }) => [
        `\`${name}\`${usbOnly ? ' (USB)' : ''}`,
        summary,
        seenOn.join(', '),
      ]),
    ),
  'commands.md': async () =>
    table(
      ['Command', 'What it does'],
      (await ask('help')).map(({ usage, summary }) => [`\`${usage}\``, summary]),
    ),
};

const START = '<!-- Generated by `npm run docs` from here -->';
const END = '<!-- to here -->';

/** Replaces a file's text with what `generate` makes of it. */
async function update(path, generate) {
  const file = new URL(`../${path}`, import.meta.url);
  const text = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
  const current = formatted(await generate(text), path);
  if (current === text) return;
  if (process.argv.includes('--check')) {
    console.error(`${path} is out of date; run npm run docs`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, current);
  }
}

for (const [name, generate] of Object.entries(PAGES)) {
  await update(`docs/${name}`, async (page) => {
    const [start, end] = [page.indexOf(START), page.indexOf(END)];
    if (start < 0 || end < start) throw new Error(`docs/${name} needs the lines ${START} and ${END}`);
    return `${page.slice(0, start)}${START}\n\n${await generate()}\n\n${page.slice(end)}`;
  });
}

await update('src/profile/quirk-index.ts', async () => {
  const quirks = await ask('quirks');
  const namesOf = (list) => JSON.stringify(list.map(({ name }) => name));
  return `// Generated by \`npm run docs\` from plugins/quirks. Do not edit. It lets a device start without loading the catalogue.

export const QUIRK_NAMES = ${namesOf(quirks)} as const;

export const OVERWRITING_QUIRKS: readonly string[] = ${namesOf(quirks.filter((quirk) => quirk.overwritesFiles))};
`;
});
