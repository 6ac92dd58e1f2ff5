import { expect, test } from 'vitest';
import { buildProgram, expectSemantics, FAULT, FILES } from '../interop/usbfs/semantics.ts';
import { startDevice } from './device.ts';
import { guest, sharedFolder } from './guest.ts';

test("a real kernel's usbfs gives the results that are required of --usbfs", async () => {
  await guest.sh('install "$1" /run/semantics', buildProgram('semantics', sharedFolder()));
  // The gadget has a host controller, which stops a queue at a short packet and keeps a discarded URB's data.
  const device = await startDevice('--transport', 'gadget', '--store', sharedFolder(FILES), '--fault', FAULT);
  await device.arrive();
  const program = guest.launch('timeout', ['60', '/run/semantics']);
  await expectSemantics(program.stdout, () => device.ctl('unplug'));
  expect(await program.ended).toMatchObject({ status: 0 });
});
