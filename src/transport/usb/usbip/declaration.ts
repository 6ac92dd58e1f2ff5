import type { Warn } from '../../../common/errors.ts';
import { transport } from '../../declare.ts';
import { checkPort, type ListenOptions } from '../../tcp-listener.ts';
import type { UsbBus } from '../bus/usb-bus.ts';
import { busIdOf } from './usbip-messages.ts';
import { listenUsbIp } from './usbip-server.ts';
import { keepAttached, whyNoAttaching } from './vhci.ts';

export const USBIP_PORT = 3240;

export interface UsbIpSettings extends Pick<ListenOptions, 'host' | 'peerFilter'> {
  readonly usbBus: UsbBus;
  readonly busPort: number;
  readonly usbipPort: number;
  /** Whether to attach the device to this machine, where that is possible. */
  readonly announce: boolean;
  readonly warn: Warn;
}

export const usbip = transport({
  name: 'usbip',
  label: 'USB/IP',
  family: 'usb',
  /** The server stays while a device is unplugged, as a bus does. */
  async start(_, { usbBus, busPort, host, usbipPort, peerFilter, announce, warn }: UsbIpSettings) {
    const usbHost = usbBus.addHost('usbip');
    const server = await listenUsbIp(usbHost, { host, port: usbipPort, peerFilter }, warn).catch((error: unknown) => {
      usbBus.removeHost(usbHost);
      throw error;
    });
    const caughtUp = announce && !whyNoAttaching() ? keepAttached(usbHost, server.address, warn) : async () => {};
    await caughtUp();
    return {
      endpoint: { ...server.address, busid: busIdOf(busPort) },
      plug: caughtUp,
      unplug: caughtUp,
      async close() {
        usbBus.removeHost(usbHost);
        await server.close();
        await caughtUp();
      },
    };
  },
  async check() {
    const obstacle = whyNoAttaching();
    const attaching = obstacle
      ? `it will not attach itself to this machine, as ${obstacle}`
      : 'it will attach itself to this machine';
    return `${await checkPort(USBIP_PORT, '--usbip-port')}; ${attaching}`;
  },
});
