import { readdirSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';

const loaded = vi.hoisted(() => vi.fn());
vi.mock('../../src/extensions/services/service-set.ts', (original) => {
  loaded();
  return original();
});

test("the services' code is loaded only for a profile that has any", async () => {
  await (await (await start()).device.connect()).handles();
  expect(loaded).not.toHaveBeenCalled();
  await start({ profile: 'windows7-phone' });
  expect(loaded).toHaveBeenCalled();
});

test('nothing outside it imports more than its index and its types', () => {
  const importing = readdirSync(`${PROJECT}src`, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap(
      (file) => readFileSync(`${PROJECT}src/${file}`, 'utf8').match(/^(im|ex)port [^;]*\/services\/[^;]*;/gm) ?? [],
    );
  expect(importing.length).toBeGreaterThan(0);
  expect(importing.filter((statement) => !/^\w+ type |\/index\.ts/.test(statement))).toEqual([]);
});
