import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { formatDateTime, parseDateTime } from '../../src/protocol/date-time.ts';

function inZone(zone: string) {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test.each([
  ['20240229T235959Z', '2024-02-29T23:59:59.000Z'],
  ['20240229T235959.5Z', '2024-02-29T23:59:59.500Z'],
  ['20240101T000000+0530', '2023-12-31T18:30:00.000Z'],
  ['20240101T000000.0-0800', '2024-01-01T08:00:00.000Z'],
  ['19990101T0102.0Z', '1999-01-01T01:02:00.000Z'],
  ['00010101T000000Z', '0001-01-01T00:00:00.000Z'],
])('%s is %s', (text, iso) => {
  expect(new Date(parseDateTime(text)!).toISOString()).toBe(iso);
});

test('a time without a zone is local time', () => {
  inZone('Asia/Tokyo');
  expect(parseDateTime('20240101T090000')).toBe(Date.UTC(2024, 0, 1));
  expect(formatDateTime(Date.UTC(2024, 0, 1))).toBe('20240101T090000');
});

test.each([
  '',
  '20230229T000000',
  '20240431T000000',
  '20241301T000000',
  '20240101T240000',
  '20240101T000060',
  '20240101T0000',
  '20240101T000000.55',
  '20240101T000000+01',
  '2024-01-01T00:00:00',
  '20240101T000000\n',
])('%j is not a date', (text) => {
  expect(parseDateTime(text)).toBeUndefined();
});

test.each(['UTC', 'America/New_York', 'Australia/Lord_Howe'])('any time in %s reads back as the same text', (zone) => {
  inZone(zone);
  const times = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  fc.assert(
    fc.property(times, (time) => {
      const text = formatDateTime(time.getTime());
      expect(text).toMatch(/^\d{8}T\d{6}$/);
      expect(formatDateTime(parseDateTime(text)!)).toBe(text);
    }),
  );
});

test('a time that four digits cannot express is left empty', () => {
  for (const time of [Number.NaN, Date.UTC(10_001, 0), Date.UTC(-2, 0)]) expect(formatDateTime(time)).toBe('');
});
