import { expect } from 'vitest';
import { container, Host, isPending, OK, quirkTest } from './host.ts';

const large = { files: { a: 'x'.repeat(2000) } };
const IDLE = '04000120';

async function beginDownload({ host, handleOf }) {
  await host.command(0x1009, await handleOf('a'));
  await host.read(512);
}

quirkTest('cancel-stalled', 'stalls the request, then sends the rest and a late response', large, async (context) => {
  const { host } = context;
  await beginDownload(context);
  expect(await host.cancel()).toBe('stall');
  await host.command(0x1004);
  expect([await host.read(), await host.read()]).toEqual(['78'.repeat(1500), container(3, OK, 1)]);
});

quirkTest('cancel-wedges', 'wedges about one cancel in ten, until it is replugged', large, async (context) => {
  let wedged = 0;
  for (let cancels = 0; cancels < 100; cancels++) {
    await beginDownload(context);
    await context.host.cancel();
    if (!(await isPending(context.host.status()))) continue;
    wedged++;
    expect(await isPending(context.host.command(0x1004))).toBe(true);
    context.host = await context.replug();
    expect(await context.host.openSession()).toBe(OK);
  }
  expect(wedged).toBeGreaterThan(4);
  expect(wedged).toBeLessThan(18);
});

quirkTest('cancel-event-blocks', 'takes no command until its event has been read', large, async (context) => {
  const { host } = context;
  await beginDownload(context);
  await host.cancel();
  const asking = host.code(0x1004);
  expect(await isPending(asking)).toBe(true);
  expect(await host.event()).toBe('0c0000000400014001000000');
  expect(await asking).toBe(OK);
});

quirkTest(
  'cancel-event-blocks',
  'does not wait for an event that a bus reset has discarded',
  large,
  async (context) => {
    await beginDownload(context);
    await context.host.cancel();
    await context.host.usb.reset();
    expect(await context.host.openSession()).toBe(OK);
  },
);

quirkTest('cancel-needs-status-poll', 'takes no command until the status has been read', large, async (context) => {
  const { host } = context;
  await beginDownload(context);
  await host.cancel();
  const asking = host.code(0x1004);
  expect(await isPending(asking)).toBe(true);
  expect(await host.status()).toBe(IDLE);
  expect(await asking).toBe(OK);
});

quirkTest(
  'reset-kills-mtp',
  'leaves only the control pipe alive until it is replugged',
  {},
  async ({ host, replug }) => {
    expect(await host.classRequest(0x66)).toBe('ok');
    await host.usb.reset();
    expect(await isPending(host.openSession())).toBe(true);
    expect(await host.status()).toBe(IDLE);
    expect(await (await replug()).openSession()).toBe(OK);
  },
);

quirkTest(
  'hang-on-release',
  'locks up on a status request or SET_INTERFACE after CloseSession',
  {},
  async ({ host, replug }) => {
    const getStatus = ({ usb }: Host) =>
      usb.controlTransferIn({ requestType: 'standard', recipient: 'endpoint', request: 0, value: 0, index: 0x81 }, 2);
    for (const release of [getStatus, ({ usb }: Host) => usb.selectAlternateInterface(0, 0)]) {
      expect(await isPending(release(host))).toBe(false);
      expect(await host.code(0x1003)).toBe(OK);
      expect(await isPending(release(host))).toBe(true);
      expect(await isPending(host.openSession())).toBe(true);
      host = await replug();
      expect(await host.openSession()).toBe(OK);
    }
  },
);

quirkTest(
  'needs-os-descriptor',
  'opens no session before string 0xEE has been read',
  { closed: true },
  async ({ host }) => {
    expect(await host.openSession()).toBe(0x2002);
    await host.usb.controlTransferIn(
      { requestType: 'standard', recipient: 'device', request: 6, value: 0x03ee, index: 0 },
      18,
    );
    expect(await host.openSession()).toBe(OK);
  },
);

quirkTest('stall-on-unsupported', 'halts the in pipe until the host clears it', {}, async ({ host }) => {
  await host.command(0x9999);
  expect([await host.read(), await host.read()]).toEqual(['stall', 'stall']);
  expect(await host.status()).toBe('08001f2081000000');
  await host.usb.clearHalt('in', 1);
  expect(await host.code(0x1004)).toBe(OK);
});

quirkTest(
  'leftover-data',
  "answers the next program's OpenSession with the rest of the file",
  large,
  async (context) => {
    await beginDownload(context);
    await context.host.usb.close();
    const next = await Host.claim(context.device.webusb());
    await next.command(0x1002, 1);
    expect(await next.read()).toBe('78'.repeat(1500));
  },
);

quirkTest('vendor-class-interface', 'changes the interface descriptor', {}, async ({ host }) => {
  const setup = { requestType: 'standard', recipient: 'device', request: 6, value: 0x0200, index: 0 } as const;
  const { data } = await host.usb.controlTransferIn(setup, 18);
  expect(Buffer.from(data!.buffer).toString('hex', 9)).toBe('0904000003ffff0004');
});
