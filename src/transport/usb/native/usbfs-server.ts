/** What the usbfs supervisor needs beside USB/IP: the tree of sysfs and udev files, and a feed of uevents. */
import { realpathSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { instanceSocket, listenLocally, privateName } from '../../../common/local-socket.ts';
import { makeScratchFolder } from '../../../common/scratch.ts';
import type { UsbHost } from '../bus/usb-host.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { DeviceTree } from '../sysfs/device-tree.ts';

export interface UsbfsServer {
  /** The folder of the tree, with no link in its path. */
  readonly tree: string;
  /** The path of the feed's socket. */
  readonly uevents: string;
  close(): Promise<void>;
}

/** As native/usbfs/monitor.c reads it. */
function frame(group: number, payload: Uint8Array): Buffer {
  const head = Buffer.alloc(8);
  head.writeUInt32BE(group);
  head.writeUInt32BE(payload.length, 4);
  return Buffer.concat([head, payload]);
}

/** It is for no group. A supervisor starts its command only after this, so that the command misses no uevent. */
const GREETING = frame(0, new Uint8Array());

export async function serveUsbfs(host: UsbHost): Promise<UsbfsServer> {
  const supervisors = new Set<Socket>();
  const uevents = instanceSocket(privateName(), 'uevent');
  const listener = await listenLocally(uevents, { inUse: `${uevents} is in use` }, (socket) => {
    supervisors.add(socket);
    socket.on('close', () => supervisors.delete(socket));
    socket.resume().write(GREETING);
  });
  let folder: string | undefined;
  async function release(): Promise<void> {
    await listener.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
  try {
    folder = realpathSync(makeScratchFolder());
    const tree = new DeviceTree(host, folder, {
      emit(group, payload) {
        for (const socket of supervisors) socket.write(frame(group, payload));
      },
      driverOf: (device, interfaceNumber) => host.driverOf(device, interfaceNumber),
      isAccessible: (device) => host.isAccessible(device),
    });
    const refresh = (device: UsbDevice): void => tree.refresh(device);
    host.stateListeners.add(refresh);
    function close(): Promise<void> {
      host.stateListeners.delete(refresh);
      tree.close();
      return release();
    }
    return { tree: folder, uevents, close };
  } catch (error) {
    await release();
    throw error;
  }
}
