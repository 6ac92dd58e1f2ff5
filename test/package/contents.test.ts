import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { PROJECT, run } from '../support/command.ts';
import { filesIn } from '../support/folders.ts';

const { tarball, projects } = inject('installs');
const files = filesIn(join(projects['npm pack'], 'node_modules/mtpsim'));
const named = (pattern: RegExp) => Object.keys(files).filter((path) => pattern.test(path));
const isText = (path: string) => !files[path]?.includes('\0');

test('a git URL gives the same files as npm pack', () => {
  const cloned = filesIn(join(projects['a git URL'], 'node_modules/mtpsim'));
  const paths = Object.keys({ ...files, ...cloned });
  expect(paths.length).toBe(tarball.files.length);
  expect(paths.filter((path) => !(path in cloned) || (isText(path) && files[path] !== cloned[path]))).toEqual([]);
});

test('the tarball is under 1.5 MB, and holds no tests, TypeScript sources or hidden files', () => {
  expect(tarball.size).toBeLessThan(1_500_000);
  expect(named(/(^|\/)(test\/|\.)|(?<!\.d)\.tsx?$|^(?!examples\/).*\.test\./)).toEqual([]);
});

test('each file of the bundle and the media worker points to its source map, whose paths are relative', () => {
  const scripts = named(/^dist\/(bundle\.cjs|media\/.*\.js)$/);
  expect(scripts).toEqual(expect.arrayContaining(['dist/bundle.cjs', 'dist/media/main.js']));
  for (const script of scripts) {
    expect(files[script]!.trimEnd().split('\n').at(-1)).toBe(`//# sourceMappingURL=${basename(script)}.map`);
    const { sources } = JSON.parse(files[`${script}.map`]!);
    expect(
      sources.filter((source: string) => !/^((\.\.\/)+(src|plugins|node_modules)\/|<stdin>)/.test(source)),
    ).toEqual([]);
  }
});

test("the bundled libraries' licences are there", () => {
  expect(files['dist/LICENSES.txt']).toBe(readFileSync(`${PROJECT}dist/LICENSES.txt`, 'utf8'));
});

test('no file names the folder in which it was built', () => {
  expect(Object.keys(files).filter((path) => isText(path) && files[path]!.includes(`${PROJECT}src`))).toEqual([]);
});

test('every locked package runs on the oldest Node that ours does', async () => {
  const [oldest] = /\d+\.\d+/.exec(JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8')).engines.node)!;
  async function refusing(version: string): Promise<string[]> {
    const query = `:attr(engines, [node]):not(:semver(${version}, :attr(engines, [node])))`;
    const { stdout } = await run('npm', ['query', '--package-lock-only', query], { cwd: PROJECT });
    return JSON.parse(stdout).map(({ name }: { name: string }) => name);
  }
  expect(await refusing('18.0.0')).toContain('commander');
  expect(await refusing(`${oldest}.0`)).toEqual([]);
});
