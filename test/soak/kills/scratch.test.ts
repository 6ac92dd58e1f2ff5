import { expect, test } from 'vitest';
import { connect } from '../../../src/index.ts';
import { serve } from '../../support/command.ts';
import { filesIn, folder } from '../../support/folders.ts';

test("the next run clears away a killed run's scratch folder, but not a living one's or another container's", async () => {
  const foreign = 'mtpsim-scratch-00000000-4194304-abcdef';
  const temporary = folder({ [`${foreign}/1`]: 'theirs' });
  async function uploading(text: string) {
    const device = await serve(['--ephemeral'], { env: { TMPDIR: temporary } });
    await (await connect(device.ready.ptpip)).upload('a', text);
    return device;
  }
  const [killed] = await Promise.all([uploading('killed'), uploading('living')]);
  killed.child.kill('SIGKILL');
  await killed.ended;
  expect(Object.values(filesIn(temporary)).sort()).toEqual(['killed', 'living', 'theirs']);
  await uploading('next');
  expect(Object.values(filesIn(temporary)).sort()).toEqual(['living', 'next', 'theirs']);
});
