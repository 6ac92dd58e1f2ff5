// A library that is copied into dist/ must come with its licence.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** For a package that is published without its licence, scripts/licences has the file from its repository. */
function licenceOf(folder, name) {
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|copying)/i.test(file));
  if (own.length > 0) return own.map((file) => readFileSync(`${folder}/${file}`, 'utf8')).join('\n');
  const copy = `scripts/licences/${name}.txt`;
  if (!existsSync(copy)) throw new Error(`${name} is bundled but has no licence file; save its licence as ${copy}`);
  return readFileSync(copy, 'utf8');
}

/** `metafiles` has esbuild's account of each output, under that output's name. */
export function writeLicences(metafiles) {
  const notices = Object.entries(metafiles).flatMap(([output, { inputs }]) => {
    const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
    return [...new Set(folders)].sort().map((folder) => {
      const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      return `${output} includes ${name} ${version}.\n\n${licenceOf(folder, name)}`;
    });
  });
  writeFileSync('dist/LICENSES.txt', notices.join('\n\n'));
}
