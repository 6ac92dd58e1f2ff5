import type { Warn } from '../../common/errors.ts';
import { transport } from '../declare.ts';
import { checkPort, type ListenOptions } from '../tcp-listener.ts';
import type { Address } from '../transport.ts';
import type { UsbOptions } from './descriptors.ts';
import { UsbDevice } from './usb-device.ts';
import { listenUsbIp } from './usbip-server.ts';
import { selfAttaching, whyNoAttaching } from './vhci.ts';

export const USBIP_PORT = 3240;

export interface UsbIpSettings extends Pick<ListenOptions, 'host' | 'peerFilter'> {
  readonly usb: UsbOptions;
  readonly usbipPort: number;
  /** Whether to attach the device to this machine, where that is possible. */
  readonly announce: boolean;
  readonly warn: Warn;
}

export const usbip = transport({
  name: 'usbip',
  label: 'USB/IP',
  family: 'usb',
  async start(responder, { usb, host, usbipPort, peerFilter, announce, warn }: UsbIpSettings) {
    const device = new UsbDevice(responder, 'usbip', usb);
    const server = await listenUsbIp(device, { host, port: usbipPort, peerFilter }, warn);
    return announce && !whyNoAttaching() ? selfAttaching(server, device, server.endpoint as Address, warn) : server;
  },
  async check() {
    const obstacle = whyNoAttaching();
    const attaching = obstacle
      ? `it will not attach itself to this machine, as ${obstacle}`
      : 'it will attach itself to this machine';
    return `${await checkPort(USBIP_PORT, '--usbip-port')}; ${attaching}`;
  },
});
