import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadProfile, shippedProfileNames } from '../../src/profile/load-profile.ts';
import { PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';

const devices = shippedProfileNames()
  .map((name) => ({ name, text: readFileSync(`${PROJECT}profiles/${name}.xml`, 'utf8') }))
  .filter(({ text }) => /<Manufacturer value="(?!MtpSim)/.test(text));

test('each real device has its own serial number', () => {
  const serials = devices.map(({ name }) => loadProfile({ name, folder: '.' }, () => {}).serialNumber);
  expect(new Set(serials).size).toBe(devices.length);
  expect(devices.length).toBeGreaterThanOrEqual(29);
});

test.each(devices)('$name starts with no warning, names its source, and is in the manual', async ({ name, text }) => {
  expect((await start({ profile: name })).warnings).toEqual([]);
  expect(text).toMatch(/Source: .*not compared with the hardware.* extends="/s);
  expect(readFileSync(`${PROJECT}docs/profiles.md`, 'utf8')).toContain(`| \`${name}\` `);
});
