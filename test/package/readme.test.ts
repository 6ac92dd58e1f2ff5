/** The README's examples, as typed. fresh-clone.test.ts has its `npm` commands. */
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { PROJECT, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const project = inject('installs').projects['npm pack'];
const readme = readFileSync(`${PROJECT}README.md`, 'utf8');

test('each mtpsim command does what its comment says', async () => {
  const PATH = [join(project, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const cwd = folder();
  const lines = [...readme.matchAll(/^mtpsim .*/gm)].flat();
  const next = () => run('sh', ['-c', lines.shift()!], { cwd, env: { ...process.env, PATH, HOME: cwd, LC_ALL: 'C' } });
  const detected = { status: 0, stdout: expect.stringContaining('Manufacturer: MtpSim') };

  const detection = await next();
  expect(detection).toMatchObject(detected);
  expect(await next()).toMatchObject({ status: 0, stdout: expect.stringContaining('README.txt') });
  expect(await next()).toMatchObject({ status: 1, stdout: expect.stringContaining('Saving file as') });
  writeFileSync(join(cwd, 'dump.txt'), detection.stdout);
  expect(await next()).toMatchObject({ status: 0 });
  expect(await next()).toMatchObject(detected);
  expect((await next()).stderr).toMatch(/^sweep: ([1-9]\d+) of \1 runs/m);
  expect(lines, 'commands with no check here').toEqual([]);
});

test('the program meets its fault', async () => {
  const [, input] = /```js\r?\n(.+?)```/s.exec(readme)!;
  const result = await run(process.execPath, ['--input-type=module'], { cwd: project, input });
  expect(result).toMatchObject({ status: 0, stdout: 'DeviceBusy\n', stderr: '' });
});
