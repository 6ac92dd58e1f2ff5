import type { Warn } from '../../common/errors.ts';
import { listenLocally } from '../../common/local-socket.ts';
import { type ListenOptions, listenTcp } from '../tcp-listener.ts';
import type { Listening, Transport } from '../transport.ts';
import type { UsbDevice } from './usb-device.ts';
import { UsbIpExport } from './usbip-export.ts';
import { BUS_ID } from './usbip-messages.ts';

/** The carrier stays while the device is unplugged, as a bus does. */
export function usbTransport(device: UsbDevice, endpoint: unknown, carrier?: Listening): Transport {
  device.plug();
  return {
    endpoint,
    plug: () => device.plug(),
    unplug: () => device.unplug(),
    async close() {
      device.unplug();
      await carrier?.close();
    },
  };
}

export async function listenUsbIp(
  device: UsbDevice,
  listening: Omit<ListenOptions, 'portOption'>,
  warn: Warn,
): Promise<Transport> {
  const exported = new UsbIpExport(device, false, warn);
  const listener = await listenTcp({ ...listening, portOption: '--usbip-port' }, (socket) => exported.accept(socket));
  return usbTransport(device, { ...listener.address, busid: BUS_ID }, listener);
}

/** For the libusb stand-in: private, and open to several programs at once. */
export async function listenForLibusb(device: UsbDevice, path: string, warn: Warn): Promise<Transport> {
  const exported = new UsbIpExport(device, true, warn);
  const listener = await listenLocally(path, { inUse: `${path} is in use` }, (socket) => exported.accept(socket));
  return usbTransport(device, path, listener);
}
