/// <reference types="w3c-web-usb" preserve="true" />

import { InputError } from '../common/errors.ts';
import type { Bus } from '../config/device-options.ts';
import { DeviceBus } from './device-bus.ts';
import { prepareLaunch } from './launch.ts';
import { runCommand } from './run-command.ts';
import { warnOnStandardError } from './settings.ts';
import type { Simulator } from './simulator.ts';

const started = new WeakMap<Bus, DeviceBus<Simulator>>();

/** An empty USB bus. `startDevice({ bus })` plugs a device into it. */
export async function startBus(): Promise<Bus> {
  const devices = new DeviceBus<Simulator>(warnOnStandardError);
  const bus: Bus = {
    webusb: () => devices.webUsb(),
    environment: async () => ({ ...(await prepareLaunch(devices, devices.members[0], false)).environment }),
    run: (command, options = {}) => runCommand(devices, devices.members[0], command, options),
    stop: () => devices.close(),
  };
  started.set(bus, devices);
  return bus;
}

export function devicesOn(bus: Bus): DeviceBus<Simulator> {
  const devices = started.get(bus);
  if (!devices) throw new InputError('bus must be what `await startBus()` gives');
  return devices;
}
