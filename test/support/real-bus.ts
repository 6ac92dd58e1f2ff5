/** The conformance suite's way to a gadget, through the kernel's USB stack. */
import { onTestFinished, vi } from 'vitest';
import type { ConnectOptions, Device } from '../../src/index.ts';
import { withSession } from '../../src/initiator/connect.ts';
import { findHostDevice } from '../../src/initiator/host-usb.ts';
import { openSource } from '../../src/initiator/source.ts';

/** A device takes a while to appear on a bus. */
export const arrival = <Value>(reach: () => Promise<Value>) => vi.waitFor(reach, { timeout: 60_000, interval: 20 });

let onCable: Device | undefined;
let leaving: Promise<void> | undefined;

/** There is one controller, so a test's earlier device gives way to its next. */
export async function freeTheCable() {
  await onCable?.transport('pipe');
}

/** A device on a real bus cannot see a program close it. It sees a reset of its port. */
async function resetPort() {
  const { native } = await findHostDevice(undefined);
  await native.open();
  await native.reset().finally(() => native.close());
}

export async function reachOnBus(device: Device, options: ConnectOptions = {}) {
  onCable = device;
  onTestFinished(() => {
    onCable = undefined;
  });
  await leaving;
  const { client } = await arrival(() => openSource('usb'));
  const close = client.close.bind(client);
  // The device may have left the bus by then.
  client.close = () => (leaving = close().then(() => resetPort().catch(() => {})));
  return withSession(client, options);
}
