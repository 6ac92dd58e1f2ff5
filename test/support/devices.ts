import { onTestFinished } from 'vitest';
import {
  type ConnectOptions,
  connect,
  type Device,
  type DeviceOptions,
  type Initiator,
  startDevice,
} from '../../src/index.ts';
import { arrival, freeTheCable, reachOnBus } from './real-bus.ts';
import { terminalPair } from './terminals.ts';
import { importDevice } from './usbip-host.ts';

/** A device that stops when the test ends, with its warnings collected. */
export async function start(options: DeviceOptions = {}) {
  const warnings: string[] = [];
  const device = await startDevice({ onWarning: (message) => warnings.push(message), ...options });
  onTestFinished(() => device.stop());
  return { device, warnings };
}

/** The device, once it is on the bus. */
export async function pluggedIn(usb: USB) {
  const arrived = new Promise<USBDevice>((resolve) =>
    usb.addEventListener('connect', ({ device }) => resolve(device), { once: true }),
  );
  return (await usb.getDevices())[0] ?? arrived;
}

interface Route {
  readonly options: DeviceOptions;
  reach(device: Device, options?: ConnectOptions): Promise<Initiator>;
}

/** The ways to reach a device. The conformance suite runs once over each. */
const ROUTES: Record<string, () => Route | Promise<Route>> = {
  ptpip: () => ({ options: { transport: 'ptpip' }, reach: (device, options) => connect(device.ptpip, options) }),
  pipe: () => ({ options: { transport: 'pipe' }, reach: (device, options) => connect(`pipe:${device.pipe}`, options) }),
  webusb: () => ({ options: {}, reach: async (device, options) => connect(await pluggedIn(device.webusb()), options) }),
  usbip: () => ({
    options: { transport: 'usbip', announce: false },
    reach: async (device, options) => connect(await arrival(() => importDevice(device.usbip!)), options),
  }),
  async gadget() {
    await freeTheCable();
    return { options: { transport: 'gadget' }, reach: reachOnBus };
  },
  bluetooth: () => ({
    options: { transport: 'bluetooth' },
    reach: ({ bluetooth }, options) => connect(`bluetooth:${bluetooth!.address}@${bluetooth!.psm}`, options),
  }),
  async serial() {
    const [near, far] = await terminalPair();
    return {
      options: { transport: 'serial', serialPort: near },
      reach: (_, options) => connect(`serial:${far}`, options),
    };
  },
};

/**
 * A device, and an initiator on the route under test. `reconnect` comes back by the same route once the first link has
 * gone. For a second initiator at the same time use `device.connect()`, since USB carries only one.
 */
export async function open(options: DeviceOptions = {}, connectOptions?: ConnectOptions) {
  const route = await ROUTES[process.env.MTPSIM_ROUTE ?? 'ptpip']!();
  const { device, warnings } = await start({ ...route.options, ...options });
  const reconnect = async (again?: ConnectOptions) => {
    const initiator = await route.reach(device, again);
    onTestFinished(() => initiator.close());
    return initiator;
  };
  return { device, warnings, reconnect, initiator: await reconnect(connectOptions) };
}

/** Bytes from hex, with any white space between the digits. */
export const bytes = (hex: string) => Buffer.from(hex.replace(/\s/g, ''), 'hex');
