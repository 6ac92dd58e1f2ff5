import { InputError } from '../common/errors.ts';
import { instanceSocket } from '../common/local-socket.ts';
import type { TransportName } from '../profile/config.ts';
import type { Responder } from '../responder/responder.ts';
import { listenPipe } from '../transport/pipe.ts';
import { startPtpIp } from '../transport/ptpip/network.ts';
import type { Address, Transport } from '../transport/transport.ts';
import { UsbDevice } from '../transport/usb/usb-device.ts';
import { listenUsbIp } from '../transport/usb/usbip-server.ts';
import { selfAttaching, whyNoAttaching } from '../transport/usb/vhci.ts';
import type { Settings } from './settings.ts';

/** Each starts its transport, or throws an EnvironmentError that says why this machine cannot. */
export const STARTERS: Readonly<
  Record<TransportName, (responder: Responder, settings: Settings) => Promise<Transport>>
> = {
  ptpip: (responder, { config, host, port, peerFilter, announces }) =>
    startPtpIp(responder, {
      host,
      port,
      peerFilter,
      announces,
      admitted: config.authenticateInitiator ? config.associatedInitiators : undefined,
    }),
  pipe: (responder, { socketName }) => listenPipe(responder, instanceSocket(socketName, 'pipe')),
  async serial(responder, { serialPort: path, baudRate }) {
    if (!path)
      throw new InputError('the serial transport needs a port; give --serial-port, or Port in [SerialTransport]');
    return (await import('../transport/serial/serial.ts')).listenSerial(responder, { path, baudRate });
  },
  bluetooth: async (responder) => (await import('../transport/bluetooth/bluetooth.ts')).listenBluetooth(responder),
  async usbip(responder, { usb, host, usbipPort, peerFilter, announces, warn }) {
    const device = new UsbDevice(responder, 'usbip', usb);
    const server = await listenUsbIp(device, { host, port: usbipPort, peerFilter }, warn);
    return announces && !whyNoAttaching() ? selfAttaching(server, device, server.endpoint as Address, warn) : server;
  },
  async gadget(responder, { usb, serial, options: { udc, functionfs }, announces, warn }) {
    const { startGadget } = await import('../transport/usb/gadget/gadget.ts');
    return startGadget(new UsbDevice(responder, 'gadget', usb), { serial, udc, functionfs, announces, warn });
  },
};
