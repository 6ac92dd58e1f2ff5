import { readdirSync, readFileSync } from 'node:fs';

const PROJECT = new URL('..', import.meta.url);

/** The test files whose text matches, as paths from the project's root. */
export const testFilesWith = (pattern) =>
  readdirSync(new URL('test', PROJECT), { recursive: true })
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && pattern.test(readFileSync(new URL(file, PROJECT), 'utf8')));
