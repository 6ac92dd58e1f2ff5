/** Machines that this one is not: /sys is a folder, and modprobe knows the modules that the test gives it. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { startDevice } from '../../src/index.ts';
import { chooseController, examineGadget } from '../../src/transport/usb/gadget/machine.ts';
import { whyNoAttaching } from '../../src/transport/usb/usbip/vhci.ts';
import { folder } from '../support/folders.ts';

const machine = vi.hoisted(() => ({ root: '', modules: [] as string[], loaded: [] as string[] }));

vi.mock('node:fs', async (original) => {
  const fs = await original<Record<string, (...args: unknown[]) => unknown>>();
  const moved =
    (name: string) =>
    (path: unknown, ...rest: unknown[]) =>
      fs[name](String(path).startsWith('/sys/') ? machine.root + path : path, ...rest);
  const names = ['accessSync', 'existsSync', 'readFileSync', 'readdirSync'];
  return { ...fs, ...Object.fromEntries(names.map((name) => [name, moved(name)])) };
});

vi.mock('node:child_process', async (original) => ({
  ...(await original<object>()),
  spawnSync(_: string, args: string[]) {
    if (!args.includes('--dry-run')) machine.loaded.push(args.at(-1)!);
    return { status: machine.modules.includes(args.at(-1)!) ? 0 : 1 };
  },
}));

vi.mock('koffi', () => Promise.reject(new Error('not installed')));

/** `controllers` gives each one's user. */
function pretend({ platform = 'linux', uid = 0, modules = ['libcomposite'], controllers = {}, files = {} }) {
  const users = Object.entries(controllers).map(([name, user]) => [`sys/class/udc/${name}/function`, `${user}\n`]);
  Object.assign(machine, { root: folder({ ...Object.fromEntries(users), ...files }), modules, loaded: [] });
  const real = { platform: process.platform, getuid: process.getuid };
  const become = (values: object) => {
    for (const [name, value] of Object.entries(values)) Object.defineProperty(process, name, { value });
  };
  become({ platform, getuid: () => uid });
  onTestFinished(() => become(real));
}

test.each([
  { what: 'macOS', setting: { platform: 'darwin' }, remedy: /needs Linux; .* use ptpip/ },
  { what: 'a container', setting: { modules: [] }, remedy: /no USB gadget support.*`mtpsim run -- COMMAND`/ },
  { what: 'an ordinary account', setting: { uid: 1000 }, remedy: /needs root; run it with sudo.*--functionfs/ },
])('on $what, a gadget that cannot start gives the advice that doctor does', async ({ setting, remedy }) => {
  pretend(setting);
  expect(() => examineGadget(undefined)).toThrow(remedy);
  await expect(startDevice({ transport: 'gadget' })).rejects.toThrow(remedy);
  expect(machine.loaded).toEqual([]);
});

test('a gadget without koffi says how to install it', async () => {
  pretend({ controllers: { a: '' } });
  await expect(startDevice({ transport: 'gadget' })).rejects.toThrow(/koffi is missing; .* without --omit=optional/);
});

test('a machine with no controller is told of the overlay, or of dummy_hcd, and nothing is loaded', () => {
  pretend({});
  expect(() => examineGadget(undefined)).toThrow(/dtoverlay=dwc2.*a kernel that has the module dummy_hcd/);
  machine.modules.push('dummy_hcd');
  expect(examineGadget(undefined)).toMatch(/will load dummy_hcd.*dtoverlay=dwc2/);
  expect(machine.loaded).toEqual([]);
});

test('the controller is the one named, else the only free one', () => {
  pretend({ controllers: { 'udc.0': 'g_ether', 'udc.1': '' } });
  expect([chooseController(undefined), chooseController('udc.1')]).toEqual(['udc.1', 'udc.1']);
  expect(() => chooseController('udc.0')).toThrow(/udc.0 is used by "g_ether"; stop that gadget, or .*--functionfs/);
  expect(() => chooseController('udc1')).toThrow(/no controller "udc1".*udc\.1/);
});

test('several free controllers are listed to choose from', () => {
  pretend({ controllers: { a: '', b: 'other', c: '' } });
  expect(() => chooseController(undefined)).toThrow('choose a or c with --udc');
});

const VHCI = 'sys/devices/platform/vhci_hcd.0/';

test.each([
  { what: 'the module', setting: {}, obstacle: /`sudo modprobe vhci-hcd`/ },
  { what: 'root', setting: { uid: 1000, files: { [`${VHCI}attach`]: '' } }, obstacle: /needs root/ },
  { what: 'a /sys that it can write to', setting: { files: { [VHCI]: '' } }, obstacle: /--privileged/ },
])('USB/IP says that it needs $what to attach itself', ({ setting, obstacle }) => {
  pretend(setting);
  expect(whyNoAttaching()).toMatch(obstacle);
});
