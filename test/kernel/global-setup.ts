/** Boots one guest for the whole run, and builds the clients meanwhile. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bootGuest } from '../../scripts/guest/boot.js';
import { requirePrograms } from '../../scripts/guest/image.js';
import { buildLibmtpClient, buildMtpRsClient, buildRawClient } from './programs.js';

export default async function setup({ provide }) {
  requirePrograms({
    gphoto2: 'gphoto2',
    'aft-mtp-cli': 'android-file-transfer',
    usbip: 'usbip',
    umtprd: 'umtp-responder',
    socat: 'socat',
    lsusb: 'usbutils',
    btvirt: 'bluez-test-tools',
    sdptool: 'bluez',
    'dbus-daemon': 'dbus',
    'gssdp-discover': 'gupnp-tools',
    python3: 'python3',
  });
  const shared = realpathSync(mkdtempSync(join(tmpdir(), 'mtpsim-kernel-')));
  process.once('exit', () => rmSync(shared, { recursive: true, force: true }));
  const [libmtp, raw, mtpRs, machine] = await Promise.all([
    buildLibmtpClient(),
    buildRawClient(),
    buildMtpRsClient(),
    bootGuest({ shared: [shared] }),
  ]);
  provide('kernel', { socket: machine.socket, shared, programs: { libmtp, raw, 'mtp-rs': mtpRs } });
  return async () => {
    await machine.stop();
    if (/BUG:|Oops|Kernel panic/.test(machine.log())) console.error(`The guest's kernel failed:\n${machine.log()}`);
  };
}
