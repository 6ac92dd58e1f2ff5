import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import type { DeviceOptions } from '../../src/index.ts';
import { UsbHost } from '../../src/transport/usb/bus/usb-host.ts';
import { DeviceTree } from '../../src/transport/usb/sysfs/device-tree.ts';
import { folder } from '../support/folders.ts';

const DEVICE = 'sys/bus/usb/devices/1-1';

async function plugged(options: DeviceOptions = {}, hwdb: Record<string, string> = {}) {
  const settings = resolveSettings(options, LIBRARY_DEFAULTS);
  const simulator = await Simulator.start(settings);
  const host = new UsbHost('usbip');
  const add = (port: number) => host.add(port, simulator.responder, settings.usb);
  const usb = add(1);
  usb.plug();
  const root = folder({});
  const state = { driver: undefined as string | undefined, isAccessible: true };
  const messages: { group: number; payload: Buffer; isListed: boolean }[] = [];
  const tree = new DeviceTree(host, root, {
    emit: (group, payload) =>
      messages.push({ group, payload: Buffer.from(payload), isListed: existsSync(join(root, DEVICE)) }),
    driverOf: () => state.driver,
    isAccessible: () => state.isAccessible,
    hwdbFolders: [folder(hwdb), join(root, 'missing')],
  });
  onTestFinished(() => {
    tree.close();
    for (const device of host.devices) device.unplug();
    return simulator.stop();
  });
  const read = (path: string) => readFileSync(join(root, path), 'utf8');
  const list = (path: string) => readdirSync(join(root, path)).sort();
  /** The first line of each kernel message since the last call. */
  const events = () =>
    messages
      .splice(0)
      .filter(({ group }) => group === 1)
      .map(({ payload }) => payload.toString().replace(/@.*?([^/\0]+)\0.*/s, ' $1'));
  return { usb, add, tree, root, state, messages, read, list, events };
}

test('a device that leaves and returns has a new node, and the events come in the order of Linux', async () => {
  const { usb, list, read, events } = await plugged();
  expect(events()).toEqual([]);
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', '1-1', '1-1:1.0', 'usb1']);
  usb.unplug();
  expect(events()).toEqual(['remove 1-1:1.0', 'unbind 1-1', 'remove 1-1']);
  expect(list('sys/bus/usb/devices')).toEqual(['1-0:1.0', 'usb1']);
  expect(list('sys/bus/usb/drivers/usb')).toEqual(['usb1']);
  expect(list('run/udev/data')).toEqual(['+usb:1-0:1.0', 'c189:0']);
  usb.plug();
  expect(events()).toEqual(['add 1-1', 'add 1-1:1.0', 'bind 1-1']);
  expect(list('dev/bus/usb/001')).toEqual(['001', '003']);
  expect(list('sys/dev/char')).toEqual(['189:0', '189:2']);
  expect(read('sys/dev/char/189:2/devnum')).toBe('3\n');
});
