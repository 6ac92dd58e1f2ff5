/** Single transfers through the guest's kernel, in hex, to the one device on its bus. */
import { expect } from 'vitest';
import { command, hex, IDLE, ok } from '../usb/host.ts';
import { attribute } from './device.ts';
import { eventually, session } from './guest.ts';

export async function rawHost() {
  // A controller chooses the gadget's addresses. In their order, out comes before in.
  const listed = await attribute('*.0/ep_*/bEndpointAddress *.0/ep_*/type');
  const [bulkOut, bulkIn] = listed.split('\n').filter((_, index, lines) => lines[index + 3] === 'Bulk');
  const client = session('raw');
  /** Gives the bytes that came, or libusb's name for the error. */
  const ask = async (line: string) => (await client.ask(line)).replace(/^(ok|error) ?/, '');
  const host = {
    bulkIn,
    bulkOut,
    ask,
    close: client.close,
    control: (setup: string, data = '') => ask(`control ${hex(setup)} ${hex(data)}`),
    read: (length = 4096) => ask(`in ${bulkIn} ${length.toString(16)}`),
    write: async (bytes: string) => expect(await ask(`out ${bulkOut} ${hex(bytes)}`)).toBe(''),
    status: () => host.control('a1 67 0000 0000 2400'),
    untilIdle: () => eventually(async () => expect(await host.status()).toBe(IDLE)),
    /** Device Reset, then OpenSession. */
    async openSession() {
      expect(await host.control('21 66 0000 0000 0000')).toBe('');
      await host.write(command(0x1002, 0, 1));
      expect(await host.read()).toBe(ok(0));
    },
    /** Proves that the pipes are in step and the session is open. */
    async expectWorking() {
      await host.write(command(0x1004, 99));
      expect(await host.read()).toBe(hex('14000000 0200 0410 63000000 01000000 01000100'));
      expect(await host.read()).toBe(ok(99));
    },
  };
  await host.openSession();
  return host;
}
