/** Programs that were written for release 0.1.0 compile and run against the built package, unchanged. */
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, run } from '../support/command.ts';
import { folder } from '../support/folders.ts';

const PROGRAMS = ['library', 'plugin-host', 'helpers'];

/** A user's project that holds the programs, with this package installed. */
function project(paths: Record<string, string[]> = {}, files: Record<string, string> = {}): string {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: ['node'],
    typeRoots: [`${PROJECT}node_modules/@types`],
    paths,
  };
  const root = folder({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    ...files,
  });
  cpSync(`${PROJECT}test/released/programs`, root, { recursive: true });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(PROJECT, join(root, 'node_modules/mtpsim'), 'junction');
  return root;
}

async function compile(cwd: string) {
  const result = await run(process.execPath, [`${PROJECT}node_modules/typescript/bin/tsc`], { cwd });
  expect(result).toMatchObject({ stdout: '', status: 0 });
}

test('they compile against the released declarations, and so use nothing newer', async () => {
  const entryPoint = (name: string) => `import { ${name} } from './surface.cjs';\nexport = ${name};`;
  const root = project(
    { mtpsim: ['./index.d.cts'], 'mtpsim/plugin': ['./api.d.cts'] },
    { 'index.d.cts': entryPoint('mtpsim'), 'api.d.cts': entryPoint('mtpsim_plugin') },
  );
  cpSync(`${PROJECT}test/released/surface.d.ts`, join(root, 'surface.d.cts'));
  await compile(root);
});

test("they compile against today's, and run", async () => {
  const cwd = project();
  await compile(cwd);
  for (const name of PROGRAMS) {
    const result = await run(process.execPath, [`${name}.js`], { cwd });
    expect.soft(result, name).toMatchObject({ stdout: 'done\n', stderr: '', status: 0 });
  }
});
