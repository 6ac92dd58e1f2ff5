/** The built command, running in the guest. */
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { MTPSIM } from '../support/command.ts';
import { converse, eventually, guest } from './guest.ts';

export const ROUTES = { gadget: ['--transport', 'gadget'], 'USB/IP': ['--transport', 'usbip', '/m'] };

export const mtpsim = (...args: string[]) => guest.run(process.execPath, [MTPSIM, ...args]);

/** The sysfs folders of the devices that the guest has configured, root hubs aside. */
export async function onBus(): Promise<string[]> {
  const found = await guest.sh('echo /sys/bus/usb/devices/*-[1-9]:1.0');
  return found.match(/\S+\/\d+-\d(?=:)/g) ?? [];
}

export const untilOnBus = (count: number) => eventually(async () => expect(await onBus()).toHaveLength(count));

/** Attributes of the one device on the bus, one a line. `*.0/` leads to its interface. */
export const attribute = async (names: string) => (await guest.sh(`cd ${(await onBus())[0]}; cat ${names}`)).trim();

/** The caller stops it. */
export async function launchDevice(args: string[]) {
  const control = `/run/${randomUUID()}`;
  const running = converse(process.execPath, [MTPSIM, '--json', '--control-path', control, ...args]);
  const ready = JSON.parse(await running.next());
  let pipe: ReturnType<typeof converse> | undefined;
  return {
    ...running,
    ready,
    /** A command on the control pipe, which must succeed. */
    async ctl(words: string) {
      pipe ??= converse('socat', ['-', `UNIX-CONNECT:${control}`]);
      const { result, error } = JSON.parse(await pipe.ask(words));
      expect(error, words).toBeUndefined();
      return result;
    },
    /** Waits for it on the bus. Under /m, attaching it is up to us. */
    async arrive() {
      if (ready.usbip && args.includes('/m') && (await onBus()).length === 0)
        await guest.sh('usbip attach --remote 127.0.0.1 --busid "$1"', ready.usbip.busid);
      await untilOnBus(1);
    },
    /** Waits for it to leave the bus, which `cause` brings about, and to come back. */
    async returnAfter(cause: () => Promise<unknown>) {
      const [path] = await onBus();
      const number = await attribute('devnum');
      await cause();
      await eventually(() => guest.sh('[ "$(cat "$1/devnum")" != "$2" ]', path, number));
      await this.arrive();
    },
    async stop(signal = 'SIGTERM') {
      running.kill(signal);
      const ended = await running.ended;
      pipe?.kill('SIGKILL');
      return ended;
    },
  };
}

export type GuestDevice = Awaited<ReturnType<typeof launchDevice>>;

/** A device that stops when the test ends. */
export async function startDevice(...args: string[]) {
  const device = await launchDevice(args);
  onTestFinished(async () => {
    await device.stop();
    await untilOnBus(0);
  });
  return device;
}

/** One device on the bus for a group of tests, since a start takes seconds. It must end cleanly, with no warning. */
export function deviceForAll(...args: string[]) {
  const device = {} as GuestDevice;
  beforeAll(async () => {
    Object.assign(device, await launchDevice(args));
    await device.arrive();
  });
  afterAll(async () => {
    const ended = await device.stop();
    await untilOnBus(0);
    expect(ended).toMatchObject({ status: 0, stderr: '' });
  });
  return device;
}
