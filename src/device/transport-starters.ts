import type { TransportName } from '../profile/config.ts';
import type { Responder } from '../responder/responder.ts';
import { listenPtpIp } from '../transport/ptpip/tcp-server.ts';
import { type Address, relistening, type Transport } from '../transport/transport.ts';
import { UsbDevice } from '../transport/usb/usb-device.ts';
import { listenUsbIp } from '../transport/usb/usbip-server.ts';
import type { Settings } from './settings.ts';

/** Each starts its transport, or throws an EnvironmentError that says why this machine cannot. */
export const STARTERS: Readonly<
  Record<TransportName, (responder: Responder, settings: Settings) => Promise<Transport>>
> = {
  ptpip: (responder, { config, host, port }) =>
    relistening<Address>(async (last) => {
      const admitted = config.authenticateInitiator ? config.associatedInitiators : undefined;
      const { address, close } = await listenPtpIp(responder, { host, port: last?.port ?? port, admitted });
      return { endpoint: address, close };
    }),
  usbip: (responder, { usb, host, usbipPort, warn }) =>
    listenUsbIp(new UsbDevice(responder, 'usbip', usb), host, usbipPort, warn),
};
