import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROJECT, run } from './support/command.ts';

test('the generated tables in docs/ are current', async () => {
  expect(await run(process.execPath, [`${PROJECT}scripts/generate-docs.js`, '--check'])).toMatchObject({
    stderr: '',
    status: 0,
  });
});

test("the library's example runs", async () => {
  const [, input] = /```js\r?\n(.+?)```/s.exec(readFileSync(`${PROJECT}docs/library.md`, 'utf8'))!;
  expect(await run(process.execPath, ['--input-type=module'], { cwd: PROJECT, input })).toMatchObject({
    stderr: '',
    status: 0,
  });
});
