// Rolls the built type declarations of every entry point up into one text, which depends on no file's place and on no
// comment. It is one text because the entry points share types.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { ts } from './compiler-api.js';

/** The namespace that stands for an entry point in the text: `mtpsim_plugin` for `mtpsim/plugin`. */
export const namespaceOf = (entryPoint) => entryPoint.replace(/\W/g, '_');

/** The declaration file of each entry point, by the name that a user imports. */
export function entryPointsOf(project) {
  const { name, exports } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
  return Object.fromEntries(
    Object.entries(exports)
      .filter(([, { types }]) => types)
      .map(([path, { types }]) => [posix.join(name, path), resolve(project, types)]),
  );
}

/** The names that a module or a namespace exports, sorted, and whether each exists at run time. */
export function exportsOf(checker, module) {
  const values = checker.getTypeOfSymbol(module);
  return checker
    .getExportsOfModule(module)
    .map(({ name }) => name)
    .sort()
    .map((name) => ({ name, isValue: checker.getPropertyOfType(values, name) !== undefined }));
}

function listExports(entryPoints) {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(Object.values(entryPoints), options);
  const checker = program.getTypeChecker();
  return Object.entries(entryPoints).map(([entryPoint, file]) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} does not exist; run npm run build`);
    return {
      namespace: namespaceOf(entryPoint),
      file,
      exports: exportsOf(checker, checker.getSymbolAtLocation(source)),
    };
  });
}

/** API Extractor numbers clashing names in the order that it meets them, so it is given the exports sorted. */
function writeRoot(folder, modules) {
  for (const { namespace, file, exports } of modules) {
    const from = JSON.stringify(file.replace(/\.d\.ts$/, '.js'));
    writeFileSync(join(folder, `${namespace}.d.ts`), `export { ${exports.map(({ name }) => name)} } from ${from};`);
  }
  const root = join(folder, 'root.d.ts');
  const lines = modules.map(({ namespace: name }) => `import * as ${name} from './${name}.js'; export { ${name} };`);
  writeFileSync(root, lines.join('\n'));
  return root;
}

function extract(project, entryPoints, root, output) {
  const compilerOptions = {
    module: 'preserve',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: ['node'],
    typeRoots: [resolve(project, 'node_modules/@types')],
    paths: Object.fromEntries(Object.entries(entryPoints).map(([name, file]) => [name, [file]])),
  };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve(project, 'package.json'),
    configObject: {
      projectFolder: resolve(project),
      mainEntryPointFilePath: root,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [root] } },
      dtsRollup: { enabled: true, untrimmedFilePath: output },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
  const errors = [];
  Extractor.invoke(config, {
    messageCallback(message) {
      if (message.logLevel === 'error') errors.push(message.formatMessageWithLocation(project));
      message.handled = true;
    },
  });
  if (errors.length > 0) throw new Error(`the declarations cannot be rolled up:\n${errors.join('\n')}`);
  return readFileSync(output, 'utf8');
}

const nameOf = (statement) => (statement.name ?? statement.declarationList?.declarations[0].name)?.text;

/** API Extractor drops the `type` of an export, which says that a class is not there at run time. */
function printEntryPoint({ body }, { namespace, exports }) {
  const specifiers = body.statements[0].exportClause.elements;
  const lines = exports.map(({ name, isValue }) => {
    const specifier = specifiers.find((each) => each.name.text === name);
    return `        ${isValue ? '' : 'type '}${specifier.getText()},\n`;
  });
  return `export declare namespace ${namespace} {\n    export {\n${lines.join('')}    };\n}`;
}

/** Puts the entry points first and the rest in name order, and drops the comments. */
function normalize(text, modules) {
  const source = ts.createSourceFile('rolled-up.d.ts', text, ts.ScriptTarget.Latest, true);
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const print = (statement) => printer.printNode(ts.EmitHint.Unspecified, statement, source);
  const byName = new Map();
  for (const statement of source.statements.filter(nameOf))
    byName.set(nameOf(statement), [...(byName.get(nameOf(statement)) ?? []), statement]);
  const entryPoints = modules.map((module) => printEntryPoint(byName.get(module.namespace)[0], module));
  for (const { namespace } of modules) byName.delete(namespace);
  return [
    ...source.typeReferenceDirectives.map(({ fileName }) => `/// <reference types="${fileName}" />`).sort(),
    ...source.statements.filter(ts.isImportDeclaration).map(print).sort(),
    ...entryPoints,
    ...[...byName.keys()].sort().flatMap((name) => byName.get(name).map(print)),
    'export {};\n',
  ].join('\n');
}

/** `project` is the folder of a package that has been built. */
export function rollUp(project) {
  const entryPoints = entryPointsOf(project);
  const modules = listExports(entryPoints);
  const folder = mkdtempSync(join(tmpdir(), 'mtpsim-declarations-'));
  try {
    return normalize(extract(project, entryPoints, writeRoot(folder, modules), join(folder, 'all.d.ts')), modules);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
