import { expect, test } from 'vitest';
import { timingOf } from '../../src/profile/timing.ts';
import { writeProfile } from '../../src/profile/xml/write-profile.ts';
import { extending, readXml } from './read.ts';

const profileOf = (body: string, parent?: string) => readXml(extending(body, parent)).profile;

test('each figure is stated, inherited, or follows the USB speed', () => {
  const profile = profileOf('<Timing upload="1.5MB/s" latency="2s"/>', 'android-phone');
  expect(timingOf(profile)).toEqual({ download: 41e6, upload: 1.5e6, latency: 2000, perObject: 0.12, jitter: 20 });
  expect(timingOf(profile, 'super').download).toBe(84e6);
});

test('no rate exceeds what the USB speed can carry', () => {
  expect(timingOf(profileOf('<Usb speed="full"/>', 'camera'))).toMatchObject({
    download: 1_216_000,
    upload: 1_216_000,
  });
});

test('a written profile has the figures that were stated or inherited, and no others', () => {
  const profile = profileOf('<Timing download="1234567" jitter="0"/>', 'android-phone');
  const xml = writeProfile(profile);
  expect(xml).toContain('<Timing download="1234567/s" latency="5ms" perObject="0.12ms" jitter="0%"/>');
  expect(readXml(xml).profile.timing).toEqual(profile.timing);
  expect(writeProfile(profileOf(''))).not.toContain('<Timing');
});

test.each([
  ['download="0MB/s"', 'is 0, so no data would move'],
  ['upload="fast"', 'is not a size'],
  ['latency="-5ms"', 'is not a time'],
  ['jitter="101%"', '100'],
])('%s is refused with its line', (attribute, message) => {
  expect(() => profileOf(`<Timing ${attribute}/>`)).toThrow(new RegExp(`^a.xml:2: <Timing> .*${message}`));
});
