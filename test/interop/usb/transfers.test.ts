import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generatedBytes } from '../../../src/index.ts';
import { attach, compiled, userFolder } from './user.ts';

const HEADER = 12;
/** libmtp moves this much in one USB transfer. */
const BLOCK = 16_384;
const PACKET_SIZES = { full: 64, high: 512, super: 1024 };
const GIB_4 = 2 ** 32;

type Step = { verb: string; name: string; size: number; cancelAt?: number };
const get = (size: number, cancelAt?: number): Step => ({ verb: 'get', name: `down-${size}`, size, cancelAt });
const put = (size: number, cancelAt?: number): Step => ({ verb: 'put', name: `up-${size}`, size, cancelAt });
const contentOf = ({ name, size }: Step) => Buffer.from(generatedBytes(name, 0, size));

/** Takes the steps in one libmtp session, and expects each to succeed or to be cancelled. */
async function perform({ tool, output }: Awaited<ReturnType<typeof attach>>, steps: Step[]) {
  const lines = steps.map(({ verb, name, size, cancelAt = 0 }) =>
    [verb, name, size, hash('sha256', name, 'buffer').readBigUInt64LE(), cancelAt].join(' '),
  );
  const printed = await tool(compiled('transfer', '-lmtp'), [], lines.join('\n'));
  expect(printed.match(/^(get|put) .*/gm)).toEqual(
    steps.map(({ verb, name, cancelAt }) => `${verb} ${name} ${cancelAt ? 'cancelled' : 'ok'}`),
  );
  expect(output.stderr).toBe('');
}

/** Downloads come from host files, and exactly the finished uploads must join them. */
async function performOnFolder(args: string[], steps: Step[]) {
  const downloads = steps.filter(({ verb }) => verb === 'get');
  const root = userFolder(Object.fromEntries(downloads.map((step) => [step.name, contentOf(step)])));
  await perform(await attach([...args, '--store', root]), steps);
  const uploads = steps.filter(({ verb, cancelAt }) => verb === 'put' && !cancelAt);
  expect(new Set(readdirSync(root))).toEqual(new Set([...downloads, ...uploads].map(({ name }) => name)));
  for (const step of uploads) expect(readFileSync(join(root, step.name)).equals(contentOf(step)), step.name).toBe(true);
}

describe.each(['android-phone', 'media-player'])('on %s, libmtp', (profile) => {
  describe.each(Object.entries(PACKET_SIZES))('at %s speed', (speed, packet) => {
    const args = ['--profile', profile, '--usb-speed', speed];

    test('moves 0 bytes, 1 byte and the sizes around each boundary, both ways', async () => {
      const boundaries = [packet, 2 * packet, 3 * packet, 1024, BLOCK, BLOCK + packet, BLOCK + 1024, 2 ** 20];
      const near = boundaries.flatMap((end) => [end - HEADER, end]).flatMap((size) => [size - 1, size, size + 1]);
      const sizes = [...new Set([0, 1, ...near])];
      await performOnFolder(args, [...sizes.map((size) => get(size)), ...sizes.map((size) => put(size))]);
    });

    test('cancels in mid-transfer each way, and the same transfer then succeeds', async () => {
      const [size, cancelAt] = [3_000_000, 1_000_000];
      await performOnFolder(args, [
        get(size, cancelAt),
        get(size),
        put(size, cancelAt),
        put(size),
        put(9999, 2000),
        get(1),
      ]);
    });
  });
});

describe('around 4 GiB', { timeout: 900_000 }, () => {
  /** The container's length outgrows 32 bits 12 bytes before the object's size does. */
  const EVERY_SIZE = [-HEADER - 2, -HEADER - 1, -HEADER, -HEADER + 1, -2, -1, 0, 1].map((offset) => GIB_4 + offset);
  const everything = ['android-phone', 'media-player'].flatMap((profile) =>
    ['get', 'put'].flatMap((verb) => EVERY_SIZE.map((size) => ({ profile, verb, size }))),
  );
  /** Each takes many seconds, so MTPSIM_LARGE=all asks for the rest. */
  const usual = [
    { profile: 'media-player', verb: 'get', size: GIB_4 - HEADER },
    { profile: 'android-phone', verb: 'put', size: GIB_4 + 1 },
  ];

  test.each(process.env.MTPSIM_LARGE === 'all' ? everything : usual)(
    'libmtp can $verb $size bytes on $profile, and go on',
    async ({ profile, verb, size }) => {
      const home = userFolder({
        'MtpSim.ini': `[Store0]\nCapacity=16GB\nGenerate=down-${size} ${size}\n`,
      });
      const device = await attach(['--profile', profile], home);
      const upload = put(size);
      await perform(device, [...(verb === 'get' ? [get(size)] : [upload, { ...upload, verb: 'get' }]), put(1)]);
    },
  );
});
