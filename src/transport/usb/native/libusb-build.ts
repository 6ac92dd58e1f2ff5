import { buildNative } from './native-build.ts';

const LIBRARY = 'libusb-1.0.so.0';
const FLAGS = ['-shared', '-fPIC', '-fvisibility=hidden', '-pthread', `-Wl,-soname,${LIBRARY}`];

/** Gives the folder to put first on `LD_LIBRARY_PATH`. */
export const buildLibusb = ({ flags = [] }: { flags?: readonly string[] } = {}): Promise<string> =>
  buildNative({
    folder: 'libusb',
    description: 'the stand-in for libusb',
    output: LIBRARY,
    aliases: ['libusb-1.0.so'],
    flags: [...FLAGS, ...flags],
  });
