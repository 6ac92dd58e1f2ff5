import type { Warn } from '../../../common/errors.ts';
import { type LocalListener, listenLocally } from '../../../common/local-socket.ts';
import { type ListenOptions, listenTcp, type TcpListener } from '../../tcp-listener.ts';
import type { UsbHost } from '../bus/usb-host.ts';
import { UsbIpExport } from './usbip-export.ts';

export function listenUsbIp(
  host: UsbHost,
  listening: Omit<ListenOptions, 'portOption'>,
  warn: Warn,
): Promise<TcpListener> {
  const exported = new UsbIpExport(host, false, warn);
  return listenTcp({ ...listening, portOption: '--usbip-port' }, (socket) => exported.accept(socket));
}

/** For the libusb stand-in and the usbfs supervisor: private, and open to several programs at once. */
export function listenForPrograms(host: UsbHost, path: string, warn: Warn, onUse = () => {}): Promise<LocalListener> {
  const exported = new UsbIpExport(host, true, warn);
  return listenLocally(path, { inUse: `${path} is in use` }, (socket) => {
    onUse();
    exported.accept(socket);
  });
}
