/** Attaches this machine's own kernel to the USB/IP server, as `usbip attach` would. */

import { accessSync, constants, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { causeOf, type Warn } from '../../../common/errors.ts';
import type { Address } from '../../transport.ts';
import type { UsbHost } from '../bus/usb-host.ts';
import { interfacesOf } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { BUS_NUMBER, busIdOf, SPEED_NUMBERS } from './usbip-messages.ts';

const VHCI = '/sys/devices/platform/vhci_hcd.0';
const PortStatus = { Free: 4, InUse: 6 } as const;
const importRequest = (busId: string): Buffer =>
  Buffer.concat([Buffer.from('0111800300000000', 'hex'), Buffer.from(busId)], 40);
const IMPORT_REPLY_SIZE = 320;
const POLLS = 500;
const POLL_MILLISECONDS = 20;

/** Why this process cannot attach a device to the kernel, or undefined if it can. */
export function whyNoAttaching(): string | undefined {
  if (!existsSync(VHCI)) return 'the module vhci-hcd is not loaded (`sudo modprobe vhci-hcd`)';
  if (process.getuid?.() !== 0) return 'that needs root';
  try {
    accessSync(`${VHCI}/attach`, constants.W_OK);
    return undefined;
  } catch {
    return '/sys is read-only (run a container with --privileged)';
  }
}

function ports(): { hub: string; port: number; status: number; busId: string }[] {
  const rows = readFileSync(`${VHCI}/status`, 'utf8').trim().split('\n').slice(1);
  return rows
    .map((row) => row.trim().split(/\s+/))
    .map(([hub = '', port, status, , , , busId = '']) => ({ hub, port: Number(port), status: Number(status), busId }));
}

function importDevice(address: Address, busId: string): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = connect({ ...address, noDelay: true });
    socket.on('data', () => socket.bytesRead >= IMPORT_REPLY_SIZE && resolve(socket));
    socket.on('error', reject).on('close', () => reject(new Error('another client has imported it')));
    socket.write(importRequest(busId));
  });
}

async function until(isSo: () => boolean): Promise<void> {
  for (let poll = 0; poll < POLLS && !isSo(); poll++) await setTimeout(POLL_MILLISECONDS);
}

/** Returns the port, once the kernel has enumerated the device, so that a program started next finds it. */
async function attach(device: UsbDevice, address: Address): Promise<number> {
  const { speed } = device.description;
  const free = ports().find(
    ({ hub, status }) => status === PortStatus.Free && hub === (speed === 'super' ? 'ss' : 'hs'),
  );
  if (!free) throw new Error('vhci-hcd has no free port; release one with `usbip detach`');
  const socket = await importDevice(address, busIdOf(device.port));
  try {
    // Node has no public way to a socket's descriptor. The kernel takes a reference of its own.
    const { fd } = (socket as unknown as { _handle: { fd: number } })._handle;
    writeFileSync(
      `${VHCI}/attach`,
      `${free.port} ${fd} ${(BUS_NUMBER << 16) | device.address} ${SPEED_NUMBERS[speed]}`,
    );
  } finally {
    socket.destroy();
  }
  const paths = interfacesOf(device.description).flatMap(({ number, endpoints }) => [
    `1.${number}`,
    ...endpoints.map(({ address }) => `1.${number}/ep_${address.toString(16).padStart(2, '0')}`),
  ]);
  const isEnumerated = ({ port, status, busId }: ReturnType<typeof ports>[number]): boolean =>
    port === free.port &&
    status === PortStatus.InUse &&
    paths.every((path) => existsSync(`/sys/bus/usb/devices/${busId}:${path}`));
  await until(() => !device.isPlugged || ports().some(isEnumerated));
  return free.port;
}

/**
 * Attaches each device as it arrives. The kernel detaches a device by itself when the server ends its connection. The
 * returned function gives a promise that settles when the kernel has caught up with the bus.
 */
export function keepAttached(bus: UsbHost, { host, port }: Address, warn: Warn): () => Promise<void> {
  const address = { host: host.replace(/^(0\.0\.0\.0|::)$/, '127.0.0.1'), port };
  const kernelPorts = new Map<UsbDevice, number>();
  let turn = Promise.resolve();
  const follow = (device: UsbDevice, isPlugged: boolean): void => {
    turn = turn
      .then(async () => {
        const former = kernelPorts.get(device);
        kernelPorts.delete(device);
        await until(() => ports().every((each) => each.port !== former || each.status !== PortStatus.InUse));
        if (isPlugged && device.isPlugged) kernelPorts.set(device, await attach(device, address));
      })
      .catch((error: unknown) => warn(`cannot attach the device to this machine: ${causeOf(error)}`));
  };
  bus.listeners.add(follow);
  for (const device of bus.devices) follow(device, true);
  return () => turn;
}
