/** The root hub, with the descriptors that Linux makes up for one (drivers/usb/core/hcd.c). */
import { release } from 'node:os';
import { type EnumeratedDevice, parseDescriptors } from './enumeration.ts';

export const CONTROLLER = 'mtpsim';

const DESCRIPTORS = {
  high: {
    device: '12 01 0002 09 00 01 40 6b1d 0200 0000 03 02 01 01',
    configuration: '09 02 1900 01 01 00 e0 00  09 04 00 00 01 09 00 00 00  07 05 81 03 0400 0c',
  },
  super: {
    device: '12 01 0003 09 00 03 09 6b1d 0300 0000 03 02 01 01',
    configuration: '09 02 1f00 01 01 00 e0 00  09 04 00 00 01 09 00 00 00  07 05 81 03 0200 0c  06 30 00 00 0200',
  },
};
const RELEASE_OFFSET = 12;

const fromHex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** The kernel's major and minor version, in binary-coded decimal. */
function kernelVersion(): number {
  const [major = 0, minor = 0] = release()
    .split('.', 2)
    .map((part) => Number.parseInt(part, 16) & 0xff);
  return (major << 8) | minor;
}

export function rootHub(speed: keyof typeof DESCRIPTORS): EnumeratedDevice {
  const device = fromHex(DESCRIPTORS[speed].device);
  device.writeUInt16LE(kernelVersion(), RELEASE_OFFSET);
  const strings = [undefined, CONTROLLER, 'MtpSim Host Controller', `Linux ${release()} ${CONTROLLER}`];
  return parseDescriptors(device, fromHex(DESCRIPTORS[speed].configuration), {
    port: 0,
    address: 1,
    speed,
    hasMtpCompatibleId: false,
    stringAt: (index) => strings[index],
  });
}
