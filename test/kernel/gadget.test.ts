import { describe, expect, onTestFinished, test } from 'vitest';
import { MTPSIM } from '../support/command.ts';
import { hex } from '../usb/host.ts';
import { attribute, mtpsim, startDevice, untilOnBus } from './device.ts';
import { content, differences, eventually, guest, session, sharedFolder } from './guest.ts';
import { INITIATORS } from './initiators.ts';
import { rawHost } from './raw-host.ts';

const GADGETS = '/sys/kernel/config/usb_gadget';
const OTHER = `${GADGETS}/other`;

/** Every gadget, FunctionFS mount and mount point that there is. */
const traces = () =>
  guest.sh(`ls ${GADGETS}; grep functionfs /proc/mounts || :; [ ! -d /run/mtpsim ] || ls /run/mtpsim`);

/** The guest's controllers, for one test. */
async function useControllers(parameters: string | undefined) {
  await guest.sh(`rmmod dummy_hcd; ${parameters === undefined ? '' : `modprobe dummy_hcd ${parameters}`}`);
  onTestFinished(async () => void (await guest.sh('modprobe -r dummy_hcd; modprobe dummy_hcd')));
}

/** Someone else's gadget, with these functions in this order, not yet bound. */
async function otherGadget(...functions: string[]) {
  await guest.sh(
    `mkdir ${OTHER} ${OTHER}/configs/c.1; cd ${OTHER}; echo 0x1d6b >idVendor; echo 0x0100 >idProduct
    for name; do mkdir functions/$name; ln -s functions/$name configs/c.1; done`,
    ...functions,
  );
  onTestFinished(async () => {
    await guest.sh(
      `cd ${OTHER}; echo >UDC || :; umount /run/ffs || :; rm configs/c.1/*.*; rmdir functions/* configs/c.1 ${OTHER}`,
    );
    await untilOnBus(0);
  });
}

test('the host sees the profile, and SIGTERM removes all that was made, though a control request was abandoned', async () => {
  const device = await startDevice('/u', '/s:A7');
  await device.arrive();
  expect(device.ready.gadget).toEqual({ udc: 'dummy_udc.0' });
  const seen = await attribute('idVendor idProduct manufacturer product speed *.0/interface *.0/bInterfaceClass');
  expect(seen.split('\n')).toEqual(['1d6b', '0100', 'MtpSim', 'Generic MTP Device', '480', 'MTP', '06']);
  expect(await attribute('serial')).toMatch(/A7$/);
  expect(await traces()).toContain('mtpsim-A7');

  const host = await rawHost();
  expect(await host.control('80 06 ee03 0000 ff00')).toBe(`1203${hex(Buffer.from('MSFT100', 'utf16le'))}0100`);
  expect(await host.control('c0 01 0000 0400 2800')).toBe(
    hex(`28000000 0001 0400 01 ${'00'.repeat(7)} 00 01 4d5450 ${'00'.repeat(19)}`),
  );

  device.kill('SIGSTOP');
  await eventually(() => guest.sh('grep -q stopped "/proc/$1/status"', String(device.ready.pid)));
  await host.ask('timeout 64');
  expect(await host.status()).toBe('LIBUSB_ERROR_TIMEOUT');
  device.kill('SIGCONT');
  await eventually(() => guest.sh('grep -q ffs_ep0 /proc/$1/task/*/stack', String(device.ready.pid)));
  expect(await device.stop()).toMatchObject({ status: 0, stderr: '' });
  expect(await traces()).toBe('');
});

test('a start clears what a killed run left, but not the gadget of a device that is running', async () => {
  const killed = await startDevice('/u');
  await killed.arrive();
  // As from another container, which shares only the kernel.
  const rival = await guest.run('unshare', ['--net', process.execPath, MTPSIM, '/u'], {
    env: { XDG_RUNTIME_DIR: '/dev/shm' },
  });
  expect(rival).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('has its gadget; give this one another --serial'),
  });
  await (await rawHost()).close();

  await killed.stop('SIGKILL');
  await untilOnBus(0);
  expect(await traces()).toContain('mtpsim-1');
  const device = await startDevice('/u');
  await device.arrive();
  await (await rawHost()).expectWorking();
  expect(await device.stop()).toMatchObject({ status: 0, stderr: '' });
  expect(await traces()).toBe('');
});

test('with no controller it loads dummy_hcd, and under /m it stays off the bus until plug', async () => {
  await useControllers(undefined);
  const device = await startDevice('/u', '/m');
  expect(await guest.sh(`cat ${GADGETS}/mtpsim-1/UDC`)).toBe('\n');
  await device.ctl('plug');
  await device.arrive();
  await (await rawHost()).expectWorking();
  expect(device.output.stderr).toMatch(/virtual one \(dummy_hcd\).*dtoverlay=dwc2/);
});

test.each([
  { speed: 'full', parameters: 'is_high_speed=0', megabits: '12', packetSize: '0040' },
  { speed: 'super', parameters: 'is_super_speed=1', megabits: '5000', packetSize: '0400' },
])('at $speed speed, containers end by the packets of that speed', async ({ parameters, megabits, packetSize }) => {
  await useControllers(parameters);
  const size = Number.parseInt(packetSize, 16);
  const files = { 'full.bin': content('full', size - 12), 'long.bin': content('long', 140_000) };
  const [store, source, target] = [sharedFolder(), sharedFolder(files), sharedFolder()];
  await (await startDevice('/u', '--usb-speed', 'super', '--store', store)).arrive();
  expect(await attribute('speed *.0/ep_81/wMaxPacketSize')).toBe(`${megabits}\n${packetSize}`);
  const client = session('libmtp');
  for (const name of Object.keys(files)) {
    expect(await client.ask(`put ${source}/${name} ${name}`)).toBe('ok');
    expect(await client.ask(`get ${name} ${target}/${name}`)).toBe('ok');
  }
  expect([differences(store, files), differences(target, files)]).toEqual([[], []]);
});

describe('beside another gadget', () => {
  test('it takes the only free controller, and leaves the other as it was', async () => {
    await useControllers('num=2');
    await otherGadget('acm.0');
    const state = () => guest.sh(`find ${OTHER}; cat ${OTHER}/UDC /sys/bus/usb/devices/*-1/devnum`);
    await guest.sh(`echo dummy_udc.0 >${OTHER}/UDC`);
    await untilOnBus(1);
    const before = await state();

    const refused = await mtpsim('/u', '--udc', 'dummy_udc.0');
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('dummy_udc.0 is used by "other"; stop'),
    });
    expect(await traces()).toBe('other\n');
    const device = await startDevice('/u');
    expect(device.ready.gadget).toEqual({ udc: 'dummy_udc.1' });
    await untilOnBus(2);
    await device.stop();
    await untilOnBus(1);
    expect([await traces(), await state()]).toEqual(['other\n', before]);
    await guest.sh(`echo >${OTHER}/UDC`);
  });

  test('it serves a prepared mount of a composite gadget, and leaves the gadget to its owner', async () => {
    await otherGadget('acm.0', 'ffs.mtp');
    await guest.sh('mkdir -p /run/ffs; mount -t functionfs mtp /run/ffs');
    const device = await startDevice('/u', '--functionfs', '/run/ffs', '--store', sharedFolder({ 'a.txt': 'a' }));
    expect(device.ready.gadget).toEqual({ functionfs: '/run/ffs' });
    await guest.sh(`echo dummy_udc.0 >${OTHER}/UDC`);
    await device.arrive();
    expect(await attribute('*.2/interface')).toBe('MTP');
    expect(await INITIATORS['mtp-rs'].list()).toEqual(['a.txt']);
    await device.ctl('unplug');
    await device.ctl('plug');
    expect(await INITIATORS.libmtp.list()).toEqual(['a.txt']);
    expect(await device.stop()).toMatchObject({ status: 0, stderr: '' });
    expect(await traces()).toMatch(/^other\nmtp \/run\/ffs functionfs .*\n$/);
  });
});
