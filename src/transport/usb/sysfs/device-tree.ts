/**
 * A host's devices as Linux shows them in sysfs, /dev/bus/usb and udev's database, kept as real files in one folder.
 *
 * Each change takes a new snapshot of the device. The difference from the last snapshot is first written to the tree,
 * and then sent as the uevents that a kernel and udevd would send.
 */
import { existsSync, readdirSync } from 'node:fs';
import type { UsbHost } from '../bus/usb-host.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { type EnumeratedDevice, enumerate } from './enumeration.ts';
import { Hwdb } from './hwdb.ts';
import {
  BUS_FOLDER,
  CONTROLLER_PATH,
  type DeviceState,
  type KernelObject,
  type Snapshot,
  takeSnapshot,
} from './kernel-objects.ts';
import { CONTROLLER, rootHub } from './root-hub.ts';
import { type Entries, file, folder, link, TreeWriter } from './tree-writer.ts';
import { departedRecord } from './udev-rules.ts';
import { type Action, Group, kernelMessage, udevMessage, ueventFile } from './uevent.ts';

export interface DeviceTreeOptions {
  /** Takes a finished netlink payload. The devices that are plugged in at the start cause none. */
  emit(group: Group, payload: Uint8Array): void;
  /** `usbfs` for a program's claim. */
  driverOf(device: UsbDevice, interfaceNumber: number): string | undefined;
  isAccessible(device: UsbDevice): boolean;
  /** Where udev's hardware database has its sources. Default: the machine's folders. */
  readonly hwdbFolders?: readonly string[];
}

type Change = readonly [Action, KernelObject];

const ROOT_HUB_STATE: DeviceState = { isConfigured: true, isAccessible: false, driverOf: () => 'hub' };

/** What is there with no device. The tree's /sys/bus hides the machine's, so it names the machine's buses too. */
function skeleton(): Entries {
  const buses = existsSync('/sys/bus') ? readdirSync('/sys/bus') : [];
  const modalias = `platform:${CONTROLLER}`;
  return {
    ...Object.fromEntries(['platform', ...buses].map((name) => [`/sys/bus/${name}`, folder()])),
    [BUS_FOLDER]: folder({ devices: folder(), drivers: folder({ usbfs: folder() }) }),
    '/sys/class': folder(),
    [`/sys${CONTROLLER_PATH}`]: folder({
      modalias: file(`${modalias}\n`),
      uevent: file(ueventFile({ MODALIAS: modalias })),
      subsystem: link('/sys/bus/platform'),
    }),
    // libudev listens for udevd's messages only if this exists.
    '/run/udev/control': file(''),
  };
}

/** Linux sends no uevent when a program claims or releases an interface. */
const driverChange = (action: Action, object: KernelObject): Change[] =>
  object.driver && object.driver !== 'usbfs' ? [[action, object]] : [];

/** In the kernel's order: a device's interfaces come and go while its driver is being bound and unbound. */
function changesBetween(before: Snapshot | undefined, after: Snapshot | undefined): Change[] {
  const changes: Change[] = [];
  const counterpart = (snapshot: Snapshot | undefined, { devpath }: KernelObject) =>
    snapshot?.interfaces.find((other) => other.devpath === devpath);
  if (after && !before) changes.push(['add', after.device]);
  for (const old of before?.interfaces ?? []) {
    const current = counterpart(after, old);
    if (current?.driver !== old.driver) changes.push(...driverChange('unbind', old));
    if (!current) changes.push(['remove', old]);
  }
  for (const current of after?.interfaces ?? []) {
    const old = counterpart(before, current);
    if (!old) changes.push(['add', current]);
    if (current.driver !== old?.driver) changes.push(...driverChange('bind', current));
  }
  if (after && !before) changes.push(['bind', after.device]);
  if (before && !after) {
    const departed = { ...before.device, udev: departedRecord(before.device.udev) };
    changes.push(['unbind', departed], ['remove', departed]);
  }
  return changes;
}

export class DeviceTree {
  readonly #host: UsbHost;
  readonly #options: DeviceTreeOptions;
  readonly #writer: TreeWriter;
  readonly #hwdb: Hwdb;
  /** What the tree shows, by port. */
  readonly #snapshots = new Map<number, Snapshot>();
  #isSuperSpeed = false;
  #sequenceNumber = 0;

  /** `root` is an empty folder, which the caller removes after `close`. */
  constructor(host: UsbHost, root: string, options: DeviceTreeOptions) {
    this.#host = host;
    this.#options = options;
    this.#writer = new TreeWriter(root);
    this.#hwdb = new Hwdb(options.hwdbFolders);
    this.#writer.update({}, skeleton());
    this.#write(rootHub('high'), ROOT_HUB_STATE);
    for (const device of host.devices) this.#writeDevice(device);
    host.listeners.add(this.#follow);
  }

  /** Call when a device's configuration, a driver's binding or the permission has changed. */
  refresh(device: UsbDevice): void {
    const isShown = this.#host.at(device.port) === device && this.#snapshots.has(device.port);
    if (isShown && device.isPlugged) this.#follow(device, true);
  }

  close(): void {
    this.#host.listeners.delete(this.#follow);
    this.#snapshots.clear();
  }

  readonly #follow = (device: UsbDevice, isPlugged: boolean): void => {
    const before = this.#snapshots.get(device.port);
    const after = isPlugged ? this.#writeDevice(device) : undefined;
    if (before && !after) {
      this.#writer.update(before.entries, {});
      this.#snapshots.delete(device.port);
    }
    const snapshot = after ?? before;
    if (snapshot) for (const change of changesBetween(before, after)) this.#send(change, snapshot.initializedAt);
  };

  #writeDevice(device: UsbDevice): Snapshot {
    // A real controller has a second bus for SuperSpeed. This one has a single bus, as fast as its devices have needed.
    if (device.description.speed === 'super' && !this.#isSuperSpeed) {
      this.#isSuperSpeed = true;
      this.#write(rootHub('super'), ROOT_HUB_STATE);
    }
    return this.#write(enumerate(device), {
      isConfigured: device.mtp !== undefined,
      isAccessible: this.#options.isAccessible(device),
      driverOf: (interfaceNumber) => this.#options.driverOf(device, interfaceNumber),
    });
  }

  #write(device: EnumeratedDevice, state: DeviceState): Snapshot {
    const before = this.#snapshots.get(device.port);
    const after = takeSnapshot(device, state, this.#hwdb, before?.initializedAt ?? process.hrtime.bigint() / 1000n);
    this.#writer.update(before?.entries ?? {}, after.entries);
    this.#snapshots.set(device.port, after);
    return after;
  }

  #send([action, { devpath, variables, udev }]: Change, initializedAt: bigint): void {
    const event = {
      ACTION: action,
      DEVPATH: devpath,
      SUBSYSTEM: 'usb',
      ...variables,
      DRIVER: action === 'bind' ? variables.DRIVER : undefined,
      // With it, udev would load the driver's module again.
      MODALIAS: action === 'unbind' ? undefined : variables.MODALIAS,
      SEQNUM: String(++this.#sequenceNumber),
    };
    this.#options.emit(Group.Kernel, kernelMessage(event));
    this.#options.emit(Group.Udev, udevMessage(event, udev, initializedAt));
  }
}
