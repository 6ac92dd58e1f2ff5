import { expect } from 'vitest';
import { ALL, container, hexOf, isPending, OK, objectInfo, quirkTest, STORE, u32, words } from './host.ts';

const x = (count: number) => 'x'.repeat(count);
const sized = (...sizes: number[]) => ({ files: Object.fromEntries(sizes.map((size) => [size, x(size)])) });
const download = (id: number, size: number) => container(2, 0x1009, id, hexOf(x(size)));

quirkTest(
  'pad-byte-for-zlp',
  'adds a byte at multiples of 64, and only there',
  sized(51, 52, 500),
  async ({ host, handleOf }) => {
    for (const [size, pad] of [
      [51, ''],
      [52, '00'],
      [500, '00'],
    ] as const) {
      await host.command(0x1009, await handleOf(`${size}`));
      expect(await host.read()).toBe(download(host.id, size) + pad);
      expect(await host.read()).toBe(host.response());
    }
  },
);

quirkTest(
  'pad-byte-for-zlp',
  'does not count a header that came alone',
  { ...sized(64), quirks: ['split-header-in'] },
  async ({ host, handleOf }) => {
    await host.command(0x1009, await handleOf('64'));
    await host.read();
    expect(await host.read()).toBe(`${hexOf(x(64))}00`);
  },
);

quirkTest(
  'stray-bytes-after-data',
  'sends 4 bytes more than the container declares',
  sized(3),
  async ({ host, handleOf }) => {
    await host.command(0x1009, await handleOf('3'));
    expect(await host.read()).toBe('0f000000020009100100000078787800000000');
    expect(await host.read()).toBe(host.response());
  },
);

quirkTest(
  'response-glued-to-data',
  'ends the transfer only after the response',
  sized(3),
  async ({ host, handleOf }) => {
    await host.command(0x1009, await handleOf('3'));
    expect(await host.read()).toBe('0f0000000200091001000000787878' + '0c0000000300012001000000');
  },
);

quirkTest(
  'zero-runt-before-response',
  'sends its runt only after a zero-length packet',
  sized(499, 500),
  async ({ host, handleOf }) => {
    await host.command(0x1009, await handleOf('500'));
    const transfers = [await host.read(512), await host.read(512), await host.read(512)];
    expect(transfers).toEqual([download(1, 500), '', '0000']);
    expect(await host.read()).toBe(host.response());
    expect(await host.code(0x1009, [await handleOf('499')])).toBe(OK);
  },
);

quirkTest(
  'split-header-in',
  'sends the header as a transfer, except for empty data',
  sized(0, 3),
  async ({ host, handleOf }) => {
    await host.command(0x1009, await handleOf('3'));
    expect([await host.read(), await host.read()]).toEqual(['0f0000000200091001000000', '787878']);
    expect(await host.read()).toBe(host.response());
    expect(await host.ask(0x1009, [await handleOf('0')])).toMatchObject({ code: OK, data: '' });
  },
);

quirkTest('junk-header-fields', 'garbles the code and ID of every fourth data container', {}, async ({ host }) => {
  for (let count = 1; count <= 8; count++) {
    await host.command(0x1004);
    const data = await host.read();
    expect([data.slice(0, 12), data.slice(24)]).toEqual(['140000000200', words(1, STORE)]);
    const isSound = count % 4 !== 0;
    expect([data.slice(12, 16) === '0410', data.slice(16, 24) === u32(count)]).toEqual([isSound, isSound]);
    expect(await host.read()).toBe(host.response());
  }
});

for (const [name, split] of [
  ['needs-split-header', true],
  ['rejects-split-header', false],
] as const) {
  quirkTest(name, 'takes an upload in one way only', {}, async ({ host, device }) => {
    const beginUpload = (how: boolean) => host.code(0x100c, [STORE, ALL], objectInfo('a', 2), { split: how });
    expect([await beginUpload(!split), await beginUpload(split)]).toEqual([0x2002, OK]);
    expect(await host.code(0x100d, [], '6869', { split: !split })).toBe(0x2002);
    expect(await host.code(0x100d, [], '6869', { split })).toBe(OK);
    expect(String(await device.cat('a'))).toBe('hi');
  });
}

quirkTest(
  'hang-on-packet-boundary',
  'never ends 500 bytes that reach the end of the file',
  sized(600),
  async ({ host, handleOf, device }) => {
    const handle = await handleOf('600');
    for (const range of [
      [0, 500],
      [101, 499],
      [99, 501],
    ])
      expect(await host.code(0x101b, [handle, ...range])).toBe(OK);
    await host.command(0x95c1, handle, 100, 0, 500);
    expect(await host.read(512)).toBe(container(2, 0x95c1, host.id, hexOf(x(500))));
    const next = host.read();
    expect(await isPending(next)).toBe(true);
    await device.quirk('hang-on-packet-boundary', false);
    expect([await next, await host.read()]).toEqual(['', host.response(OK, 500)]);
  },
);

quirkTest(
  'read-past-eof-hangs',
  'declares more than there is, and hangs until a cancel',
  sized(600),
  async ({ host, handleOf }) => {
    const handle = await handleOf('600');
    for (const length of [600, ALL]) expect(await host.code(0x101b, [handle, 0, length])).toBe(OK);
    await host.command(0x101b, handle, 0, 601);
    expect((await host.read(512)).slice(0, 24)).toBe(`${u32(613)}02001b10${u32(host.id)}`);
    const rest = host.read();
    expect(await isPending(rest)).toBe(true);
    await host.cancel();
    await rest;
    expect(await host.code(0x1004)).toBe(OK);
  },
);

const edit = async (host, handle: number, offset: number, text: string, split = false) => {
  await host.ask(0x95c4, [handle]);
  const reply = await host.ask(0x95c2, [handle, offset, 0, text.length], hexOf(text), { split });
  expect(reply).toMatchObject({ code: OK, params: u32(text.length) });
  await host.ask(0x95c5, [handle]);
};

quirkTest(
  'partial-write-misplaced',
  'writes the first packet at 0, unless the header came alone',
  sized(6, 8, 700),
  async ({ host, handleOf, device }) => {
    await edit(host, await handleOf('6'), 3, 'ab');
    await edit(host, await handleOf('8'), 3, 'ab', true);
    await edit(host, await handleOf('700'), 600, `${'a'.repeat(500)}bc`);
    expect(String(await device.cat('6'))).toBe('abxxxx');
    expect(String(await device.cat('8'))).toBe('xxxabxxx');
    expect(String(await device.cat('700'))).toBe(`${'a'.repeat(500)}${x(200)}${'\0'.repeat(400)}bc`);
  },
);

quirkTest(
  'refuses-without-draining',
  'responds to a voided SendObject while the write stays blocked',
  {},
  async ({ host, device }) => {
    await host.ask(0x100c, [STORE, ALL], objectInfo('kept', 2000));
    expect(await host.code(0x100d, [], hexOf(x(2000)))).toBe(OK);
    await host.ask(0x100c, [STORE, ALL], objectInfo('voided', 2000));
    await host.ask(0x1004);
    await host.command(0x100d);
    const writing = host.write(container(2, 0x100d, host.id, hexOf(x(2000))));
    expect(await host.read()).toBe(host.response(0x2015));
    expect(await isPending(writing)).toBe(true);
    expect((await device.ls()).map(({ path }) => path)).toEqual(['kept']);
  },
);

quirkTest(
  'refuses-without-draining',
  'does the same to SendPartialObject outside an edit',
  sized(3),
  async ({ host, handleOf }) => {
    const handle = await handleOf('3');
    await edit(host, handle, 0, x(2000));
    await host.command(0x95c2, handle, 0, 0, 2000);
    await host.write(container(2, 0x95c2, host.id, hexOf(x(2000))).slice(0, 24));
    expect(await isPending(host.write(hexOf(x(2000))))).toBe(true);
    expect(await host.read()).toBe(host.response(0x2002));
  },
);
