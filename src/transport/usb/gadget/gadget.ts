/** The device model on a real USB device controller. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, EnvironmentError, errnoOf, type Warn } from '../../../common/errors.ts';
import { quote } from '../../../common/text.ts';
import type { Transport } from '../../transport.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { ConfigfsGadget, loadGadgetSupport } from './configfs.ts';
import { FunctionFs } from './functionfs.ts';
import { chooseController, controllers, modprobe, PI_ADVICE, requireGadgetSupport, requireLinux } from './machine.ts';
import { loadSystem, type System } from './system.ts';

export interface GadgetOptions {
  /** The instance's name. */
  readonly serial: string;
  /** The USB device controller. Default: the only free one. */
  readonly udc: string | undefined;
  /** A mount that someone else prepared, who then also binds it. */
  readonly functionfs: string | undefined;
  /** False leaves the gadget off the bus until the first `plug`. */
  readonly bindsAtStart: boolean;
  readonly warn: Warn;
}

/** Joins the bus and leaves it. */
interface Cable {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

/** Keeps the gadget in step with the model, which can also leave the bus by itself: at PowerDown, or for a fault. */
function carry(
  device: UsbDevice,
  functionFs: FunctionFs,
  cable: Cable,
  endpoint: object,
  cleanUp: () => Promise<void>,
): Transport {
  device.listeners.add(
    (isPlugged) => void (isPlugged ? functionFs.inTurn(cable.connect) : functionFs.leave(cable.disconnect)),
  );
  const settled = (): Promise<void> => functionFs.inTurn(async () => {});
  return {
    endpoint,
    plug() {
      device.plug();
      return settled();
    },
    unplug() {
      device.unplug();
      return settled();
    },
    async close() {
      device.unplug();
      await functionFs.close();
      await cleanUp();
    },
  };
}

function findController({ udc, warn }: GadgetOptions): string {
  if (controllers().length === 0 && modprobe('dummy_hcd'))
    warn(
      `this machine has no USB device controller, so the device is on a virtual one (dummy_hcd) that only this machine sees; ${PI_ADVICE}`,
    );
  return chooseController(udc);
}

async function startOwn(system: System, device: UsbDevice, options: GadgetOptions): Promise<Transport> {
  const { serial, warn } = options;
  const name = `mtpsim-${/^[\w-]{1,20}$/.test(serial) ? serial : hash('sha256', serial).slice(0, 16)}`;
  const gadget = new ConfigfsGadget(system, name);
  const cleanUp = (): Promise<void> => gadget.remove();
  let functionFs: FunctionFs | undefined;
  try {
    loadGadgetSupport(system);
    if (!(await gadget.claim()))
      throw new EnvironmentError(
        `a running device with the serial ${quote(serial)} has its gadget; give this one another --serial`,
      );
    const udc = findController(options);
    gadget.create(device.description);
    functionFs = new FunctionFs(system, gadget.mount, device, warn);
    if (options.bindsAtStart) await gadget.bind(udc);
    else device.unplug();
    return carry(
      device,
      functionFs,
      { connect: () => gadget.bind(udc), disconnect: () => gadget.unbind() },
      { udc },
      cleanUp,
    );
  } catch (error) {
    await functionFs?.close();
    await cleanUp().catch(() => {});
    throw error;
  }
}

/** Someone else binds and unbinds this gadget, so unplugging only stops serving the host. */
function startPrepared(system: System, device: UsbDevice, folder: string, warn: Warn): Transport {
  if (!existsSync(join(folder, 'ep0')))
    throw new EnvironmentError(
      `${quote(folder)} has no ep0; mount the function there with \`mount -t functionfs NAME FOLDER\``,
    );
  if (existsSync(join(folder, 'ep1')))
    throw new EnvironmentError(`another program is serving ${quote(folder)}; stop it first`);
  const functionFs = new FunctionFs(system, folder, device, warn);
  return carry(
    device,
    functionFs,
    { connect: () => functionFs.rejoin(), disconnect: async () => {} },
    { functionfs: folder },
    async () => {},
  );
}

const ADVICE: Readonly<Record<string, string>> = {
  EACCES: 'run it with sudo, and in a container with --privileged',
  EPERM: 'run it with sudo, and in a container with --privileged',
  EROFS: 'in a container, run it with --privileged',
  ENOENT: 'the kernel may lack FunctionFS; check with `sudo modprobe usb_f_fs`',
  ENOSYS: 'the kernel lacks asynchronous I/O (CONFIG_AIO); use another',
  EBUSY: 'another gadget has taken the controller; stop it, or choose another with --udc',
};

export async function startGadget(device: UsbDevice, options: GadgetOptions): Promise<Transport> {
  try {
    (options.functionfs === undefined ? requireGadgetSupport : requireLinux)();
    const system = await loadSystem();
    // Plug the model in first, since that is when plug-ins can change the descriptors.
    device.plug();
    return options.functionfs === undefined
      ? await startOwn(system, device, options)
      : startPrepared(system, device, options.functionfs, options.warn);
  } catch (error) {
    device.unplug();
    const advice =
      error instanceof EnvironmentError ? '' : `; ${ADVICE[errnoOf(error) ?? ''] ?? '`dmesg` may say more'}`;
    throw new EnvironmentError(`cannot start the gadget: ${causeOf(error)}${advice}`);
  }
}
