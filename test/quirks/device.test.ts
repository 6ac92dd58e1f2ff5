import { expect } from 'vitest';
import { ALL, container, isPending, OK, quirkTest, STORE, str, words } from './host.ts';

let now = 0;
const clock = { now: () => now, sleep: async () => {} };

quirkTest(
  'open-session-deadline',
  'serves a session opened in 5 s, and is silent after that',
  { clock, closed: true },
  async ({ host, replug, device }) => {
    now += 5000;
    expect(await host.openSession()).toBe(OK);
    now += 60_000;
    expect(await host.code(0x1004)).toBe(OK);
    const late = await replug();
    now += 5001;
    const opening = late.openSession();
    expect(await isPending(opening)).toBe(true);
    await device.quirk('open-session-deadline', false);
    expect(await opening).toBe(OK);
  },
);

quirkTest('close-reply-tid-zero', 'gives the response ID 0', {}, async ({ host }) => {
  await host.command(0x1003);
  expect(await host.read()).toBe('0c0000000300012000000000');
});

quirkTest(
  'dead-after-close',
  'refuses everything, even after a bus reset, until it is replugged',
  {},
  async ({ host, replug }) => {
    expect(await host.code(0x1003)).toBe(OK);
    await host.usb.reset();
    expect([await host.code(0x1001), await host.openSession()]).toEqual([0x2002, 0x2002]);
    expect(await (await replug()).openSession()).toBe(OK);
  },
);

quirkTest('strict-open-tid', 'opens a session only with ID 0', { closed: true }, async ({ host }) => {
  await host.write(container(1, 0x1002, 1, words(1)));
  expect(await host.read()).toBe('0c0000000300042001000000');
  expect(await host.openSession()).toBe(OK);
});

quirkTest(
  'locked-no-storage',
  'reports no storage until it is unlocked, and again after a reset',
  {},
  async ({ host, device }) => {
    expect(await host.data(0x1004)).toBe(words(0));
    await device.unlock();
    expect(await host.event()).toBe(container(4, 0x4004, ALL, words(STORE)));
    expect(await host.data(0x1004)).toBe(words(1, STORE));
    await device.reset();
    expect(await host.data(0x1004)).toBe(words(0));
    await device.quirk('locked-no-storage', false);
    expect(await host.data(0x1004)).toBe(words(1, STORE));
  },
);

quirkTest('placeholder-storage-id', 'gives 0xFEEDFACE, then two events, then the storage', {}, async ({ host }) => {
  expect(await host.data(0x1004)).toBe('01000000cefaedfe');
  expect(await host.event()).toBe(container(4, 0x4005, ALL, 'cefaedfe'));
  expect(await host.event()).toBe(container(4, 0x4004, ALL, words(STORE)));
  expect(await host.data(0x1004)).toBe(words(1, STORE));
});

for (const profile of ['generic', 'android-phone']) {
  quirkTest(
    'initiator-dependent-info',
    `gains DeleteObject once 0xD406 is set, on ${profile}`,
    { profile, files: { a: '' } },
    async ({ host, handleOf }) => {
      const handle = await handleOf('a');
      expect(await host.data(0x1001)).toContain('0a100c10');
      expect(await host.code(0x100b, [handle])).toBe(0x2005);
      expect(await host.code(0x1016, [0xd406], str('Windows'))).toBe(OK);
      expect(await host.data(0x1001)).toContain('0a100b100c10');
      expect(await host.code(0x100b, [handle])).toBe(OK);
    },
  );
}

quirkTest(
  'unannounced-android-ops',
  'keeps the operations and drops the name',
  { profile: 'android-phone' },
  async ({ host }) => {
    const info = await host.data(0x1001);
    expect(info).toMatch(new RegExp(`^6400060000006400${str('microsoft.com: 1.0; ')}0000`));
    expect(info).toContain('c195c295c395c495c595');
  },
);

quirkTest('empty-storage-name', 'sends a string of no characters', { profile: 'android-phone' }, async ({ host }) => {
  expect((await host.data(0x1005, STORE)).slice(52, 54)).toBe('00');
});

quirkTest(
  'capture-event-missing',
  'sends only CaptureComplete, but still tells of other objects',
  { profile: 'camera' },
  async ({ host, device }) => {
    await host.ask(0x100e, [0, 0]);
    expect(await host.event()).toBe(container(4, 0x400d, 1, words(1)));
    const { handle } = await device.add('a', '');
    expect(await host.event()).toBe(container(4, 0x4002, ALL, words(handle)));
  },
);

quirkTest(
  'capture-complete-missing',
  'sends only ObjectAdded',
  { profile: 'camera', files: { 'DCIM/100MTPSM/a': '' } },
  async ({ host, device, handleOf }) => {
    await host.ask(0x100e, [0, 0]);
    expect(await host.event()).toBe(container(4, 0x4002, 1, words(await handleOf('DCIM/100MTPSM/IMG_0001.JPG'))));
    await device.event(0xc001);
    expect(await host.event()).toBe(container(4, 0xc001, ALL));
  },
);

quirkTest(
  'delete-echoes-event',
  'tells the host of its own deletion, if it succeeded',
  { files: { a: '' } },
  async ({ host, handleOf }) => {
    const handle = await handleOf('a');
    await host.ask(0x100b, [999]);
    await host.ask(0x100b, [handle]);
    expect(await host.event()).toBe(container(4, 0x4003, ALL, words(handle)));
  },
);
