import { expect, test } from 'vitest';
import { fakeClock, skippingClock } from '../conformance/support.ts';
import { bytes } from '../support/devices.ts';
import { command, contentOf, dataHeader, hex, inSession, ok, pattern, profileWith } from './host.ts';

const CONTENT = pattern(100_000);

async function timed() {
  const clock = skippingClock();
  const profile = profileWith('<Timing download="1MB/s" upload="100KB/s" latency="0ms"/>');
  return { clock, ...(await inSession({ timing: true, clock, profile, files: { 'a.bin': CONTENT } })) };
}

test("a host's one long write stays pending while its packets move", async () => {
  const { host, device, clock } = await timed();
  const handle = await host.beginUpload('b.bin', CONTENT.length);
  const start = clock.now();
  await host.write(Buffer.concat([bytes(dataHeader(0x100d, 2, 12 + CONTENT.length)), CONTENT]));
  expect((clock.now() - start) / 1000).toBeCloseTo(1, 1);
  expect(await host.read()).toBe(ok(2));
  expect(await contentOf(device, handle)).toBe(hex(CONTENT));
});

test('a host that reads ahead sees no byte before its time', async () => {
  const { host, usb, clock, handle } = await timed();
  const held = fakeClock();
  clock.sleep = held.sleep;
  await host.write(command(0x1009, 1, handle));
  const first = host.submit({ endpoint: 0x81, length: 512 });
  await held.asleep();
  expect(first.isPending).toBe(true);
  await held.advance();
  await first.result;
  // The whole transfers that are left of the first slice, which has 10,000 bytes.
  expect(usb.preview(512, 64)?.bytes.length).toBe(18 * 512);
});
