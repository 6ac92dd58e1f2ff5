import { expect, test } from 'vitest';
import { launch, PROJECT } from '../support/command.ts';

test('the benchmark measures every row, here at a size that says nothing of speed', async () => {
  const words = [`${PROJECT}bench/main.js`, '--scale', '0.001', '--rounds', '1'];
  const { status, stdout, stderr } = await launch(process.execPath, words).ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const results = stdout.match(/^\|.*/gm)!.map((row) => row.split('|')[4]!.trim());
  expect(results.slice(2)).toEqual(Array(21).fill(expect.stringMatching(/^\d/)));
});
