import { onTestFinished, test } from 'vitest';
import { buildParity, expectParity } from '../libusb-parity/parity.ts';
import { startDevice } from './device.ts';
import { guest, sharedFolder } from './guest.ts';
import { rawHost } from './raw-host.ts';

test("libusb on a real kernel gives the results that are required of MtpSim's routes", async () => {
  await guest.sh('install "$1" /run/parity', buildParity(sharedFolder()));
  await startDevice('/d');
  onTestFinished(async () => void (await guest.sh('modprobe -r usbserial')));
  await expectParity(async (failure) => {
    if (failure === 'interface-busy') await rawHost();
    // The generic serial driver takes any interface that has bulk endpoints.
    if (failure === 'kernel-driver') await guest.sh('modprobe usbserial vendor=0x1d6b product=0x0100');
    const user = failure === 'permission-denied' ? 'setpriv --reuid 65534 --regid 65534 --clear-groups' : '';
    return guest.sh(`${user} /run/parity ${failure}`);
  });
});
