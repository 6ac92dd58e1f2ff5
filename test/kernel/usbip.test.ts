import { expect, test } from 'vitest';
import { attribute, onBus, startDevice, untilOnBus } from './device.ts';
import { guest } from './guest.ts';
import { rawHost } from './raw-host.ts';

/** The kernel takes a port before it enumerates, so this does not lag as the bus does. */
const portsInUse = async () =>
  (await guest.sh('cat /sys/devices/platform/vhci_hcd.0/status')).match(/^\w+ +\d+ 00[56]/gm) ?? [];

test('/d is on the bus once it is ready, and attaches and detaches by itself from then on', async () => {
  const device = await startDevice('/d');
  expect(await onBus()).toHaveLength(1);
  await device.ctl('unplug');
  expect(await portsInUse()).toEqual([]);
  await untilOnBus(0);
  await device.ctl('plug');
  expect(await onBus()).toHaveLength(1);

  const host = await rawHost();
  await device.ctl('fault GetStorageIDs disconnect times=1');
  await device.returnAfter(() => host.ask(`out ${host.bulkOut} 0c0000000100041001000000`));
  await (await rawHost()).expectWorking();
  expect(await device.stop()).toMatchObject({ status: 0, stderr: '' });
  expect(await portsInUse()).toEqual([]);
});

test('/d attaches a SuperSpeed device to a SuperSpeed port, and the kernel lets go when it is killed', async () => {
  const device = await startDevice('/d', '--usb-speed', 'super', '--usbip-port', '0');
  expect(await attribute('speed')).toBe('5000');
  await (await rawHost()).expectWorking();
  await device.stop('SIGKILL');
  await untilOnBus(0);
});

test('/m leaves listing, attaching and detaching to usbip', async () => {
  await startDevice('/d', '/m');
  expect(await portsInUse()).toEqual([]);
  expect(await guest.sh('usbip list --remote 127.0.0.1')).toMatch(/1-1: .*\(1d6b:0100\).*\(06\/01\/01\)/s);
  for (const _ of ['first', 'again']) {
    await guest.sh('usbip attach --remote 127.0.0.1 --busid 1-1');
    await untilOnBus(1);
    expect(await portsInUse()).toHaveLength(1);
    await (await rawHost()).expectWorking();
    await guest.sh('usbip detach --port 0');
    await untilOnBus(0);
  }
});

test('/d attaches every device on its bus, and each comes and goes by itself', async () => {
  const device = await startDevice('/d', '--add-device', 'camera');
  expect(await onBus()).toHaveLength(2);
  await device.ctl('unplug device=2');
  await untilOnBus(1);
  await (await rawHost()).expectWorking();
  await device.stop();
  await untilOnBus(0);
});
