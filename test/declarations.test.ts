/** The built package's type declarations: against their snapshot, against the released ones, and against the manual. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { breaksBetween } from '../scripts/compatibility.js';
import { ts } from '../scripts/compiler-api.js';
import { entryPointsOf, namespaceOf, rollUp } from '../scripts/declarations.js';
import { PROJECT, run } from './support/command.ts';

const read = (path: string) => readFileSync(PROJECT + path, 'utf8');
const entryPoints: Record<string, string> = entryPointsOf(PROJECT);
const today: string = rollUp(PROJECT);
const released = read('test/released/surface.d.ts');

/** What a namespace of today's declarations exports, such as `type Plugin_2 as Plugin`. */
const specifiersOf = (namespace: string) =>
  new RegExp(`namespace ${namespace} \\{\\s+export \\{(.+?)\\}`, 's').exec(today)![1]!.match(/\w[\w ]*\w/g)!;
const nameOf = (specifier: string) => specifier.split(' ').at(-1)!;
const namesIn = (namespace: string) => specifiersOf(namespace).map(nameOf);

test('test/surface.d.ts is current; `npm run surface` rewrites it', () => {
  expect(today).toBe(read('test/surface.d.ts'));
});

test('the declarations are the released ones, plus additions', () => {
  expect(breaksBetween(released, today)).toEqual([]);
});

describe.each(Object.entries(entryPoints))('%s', (entryPoint, file) => {
  const specifiers = specifiersOf(namespaceOf(entryPoint));

  test('has at run time the values that it declares, and no others', async () => {
    const input = `console.log(Object.keys(await import('${entryPoint}')).join())`;
    const { stdout } = await run(process.execPath, ['--input-type=module'], { cwd: PROJECT, input });
    expect(stdout.trim().split(',')).toEqual(specifiers.filter((each) => !each.startsWith('type ')).map(nameOf));
  });

  test('lists its exports, so that none is added by accident', () => {
    expect(readFileSync(file, 'utf8')).not.toMatch(/^export (type )?\*/m);
  });
});

describe('docs/exports.md', () => {
  const sections = read('docs/exports.md').split(/^##+ /m);
  const under = (...headings: string[]) =>
    sections.filter((section) => headings.some((heading) => section.startsWith(heading))).join();
  const isNamed = (text: string, name: string) => new RegExp(`\`${name}[\`(]`).test(text);
  const codec = specifiersOf('mtpsim_plugin').find((specifier) => nameOf(specifier) === 'codec')!;

  test.each([
    ...Object.keys(entryPoints).map((entryPoint) => [entryPoint, namespaceOf(entryPoint)]),
    ['codec', codec.split(' ')[0]!],
  ])('names every export of %s', (subject, namespace) => {
    const text = under(`\`${subject}\``, 'Both', 'Deprecated');
    expect(namesIn(namespace!).filter((name) => !isNamed(text, name))).toEqual([]);
  });

  /** The names that an editor strikes out when a program imports all that an entry point has. */
  function struckOut(entryPoint: string): string[] {
    const program = `${PROJECT}program.ts`;
    const text = `import { ${namesIn(namespaceOf(entryPoint))} } from '${entryPoint}';`;
    const readFile = (path: string) => (path === program ? text : ts.sys.readFile(path));
    const editor = ts.createLanguageService({
      getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, noLib: true, types: [] }),
      getScriptFileNames: () => [program],
      getScriptVersion: () => '1',
      getScriptSnapshot: (path: string) => ts.ScriptSnapshot.fromString(readFile(path) ?? ''),
      getCurrentDirectory: () => PROJECT,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      fileExists: ts.sys.fileExists,
      readFile,
    });
    const hints: { reportsDeprecated?: boolean; start: number; length: number }[] =
      editor.getSuggestionDiagnostics(program);
    return hints.filter((hint) => hint.reportsDeprecated).map(({ start, length }) => text.slice(start, start + length));
  }

  test('calls deprecated exactly what an editor strikes out', () => {
    const deprecated = namesIn('mtpsim_plugin').filter((name) => isNamed(under('Deprecated'), name));
    expect(deprecated).toContain('withContext');
    expect(struckOut('mtpsim/plugin').sort()).toEqual(deprecated);
    expect(struckOut('mtpsim')).toEqual([]);
  });
});

describe('the comparison with the released declarations', () => {
  /** Makes each change at the first match after the start of the declaration that it names. */
  const breaksAfter = (changes: readonly (readonly string[])[]): string[] =>
    breaksBetween(
      released,
      changes.reduce((text, [declaration, from, to]) => {
        const start = text.indexOf(` ${declaration}`);
        expect(start > 0 && text.includes(from!, start), `${from} in ${declaration}`).toBe(true);
        return text.slice(0, start) + text.slice(start).replace(from!, to!);
      }, released),
    );

  test.each([
    ['namespace mtpsim {', 'generatedBytes,', '', 'mtpsim.generatedBytes is gone'],
    ['namespace mtpsim {', 'LinkError,', 'type LinkError,', 'mtpsim.LinkError is gone'],
    ['namespace codec_2 {', 'LONGEST_STRING', 'LONGEST_STRING as MAX_STRING', 'codec.LONGEST_STRING is gone'],
    ['interface DeviceOptions ', 'announce?', 'advertise?', 'DeviceOptions.announce is gone'],
    ['interface DeviceOptions ', 'seed?', 'seed', 'startDevice(options).seed is now required'],
    ['interface StoreOptions ', 'number | string', 'number', '.capacity was'],
    ['type StoreMode ', '=', "= 'write'; declare type Unused =", '.mode was'],
    ['interface Clock ', '{', '{ zone: string;', '.clock.zone is new and required'],
    ['interface PluginDevice ', 'which: number | string', 'which: number', 'PluginDevice.object(which) was'],
    ['interface PluginDevice ', 'renumberObjects()', 'renumberObjects(all: boolean)', 'needs more arguments'],
    ['interface PluginTransaction ', 'params:', 'readonly params:', 'PluginTransaction.params is now read-only'],
    ['interface PluginObject ', 'size: number', 'size: number | undefined', 'PluginDevice.object().size was'],
    ['interface Notices ', 'cancel: [', 'cancel: []; unused: [', 'Notices.cancel was'],
    ['class Initiator ', 'Promise<Buffer>', 'Promise<Uint8Array>', 'Initiator.download() was'],
    ['const Operation:', 'readonly GetObject:', 'readonly ReadObject:', 'Operation.GetObject is gone'],
  ])('finds a break in %s when "%s" becomes "%s"', (declaration, from, to, message) => {
    expect(breaksAfter([[declaration, from, to]]).join('\n')).toContain(message);
  });

  test('lets additions through, and changes to what no user can reach', () => {
    const changes = [
      ['namespace mtpsim {', 'ALL,', 'ALL, ALL as EVERY,'],
      ['interface DeviceOptions ', '{', '{ readonly bus?: string;'],
      ['interface DeviceOptions ', 'seed?: number', 'seed?: bigint | number'],
      ['interface PluginDevice ', '{', '{ addProperty(code: number): void;'],
      ['interface PluginDevice ', 'renumberObjects()', 'renumberObjects(all?: boolean)'],
      ['interface PluginTransaction ', '{', '{ readonly size: number;'],
      ['interface Profile ', '{', '{ readonly extensions: readonly string[];'],
      ['interface Notices ', '{', '{ property: [code: number];'],
      ['interface Irregularity ', "'malformed'", "'malformed' | 'late'"],
      ['class Responder ', 'readonly camera', 'readonly capture'],
      ['class Device ', 'simulator: Simulator', ''],
    ];
    expect(breaksAfter(changes)).toEqual([]);
  });
});
