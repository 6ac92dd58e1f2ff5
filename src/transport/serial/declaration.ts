import { InputError } from '../../common/errors.ts';
import { transport } from '../declare.ts';

export interface SerialSettings {
  readonly serialPort: string | undefined;
  readonly baudRate: number;
}

export const serial = transport({
  name: 'serial',
  label: 'Serial',
  // In the ready line, `serial` is the instance's name.
  endpointKey: 'serialPort',
  family: 'ptpip',
  needsHardware: true,
  async start(responder, { serialPort: path, baudRate }: SerialSettings) {
    if (!path)
      throw new InputError('the serial transport needs a port; give --serial-port, or Port in [SerialTransport]');
    return (await import('./serial.ts')).listenSerial(responder, { path, baudRate });
  },
  async check() {
    const [, { autoDetect }] = await (await import('./port.ts')).loadSerialPackages();
    // Listing needs udev, and opening a port does not.
    const ports = await autoDetect()
      .list()
      .catch(() => []);
    return ports.length > 0
      ? `name a port with --serial-port: ${ports.map(({ path }) => path).join(', ')}`
      : 'name a port with --serial-port; none was found, but a pseudo-terminal will do';
  },
});
