/** What the gadget needs of this machine. `doctor` and a failed start give the same advice, from here. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { EnvironmentError } from '../../../common/errors.ts';
import { listed, quote, suggestion } from '../../../common/text.ts';

export const CONFIGFS = '/sys/kernel/config';
export const GADGETS = `${CONFIGFS}/usb_gadget`;
const CONTROLLERS = '/sys/class/udc';

export const readAttribute = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8').trim() : '');

/** sudo and cron often leave the system's folders out of PATH. `dryRun` only checks that the kernel has the module. */
export function modprobe(module: string, dryRun = false): boolean {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  return (
    spawnSync('modprobe', [...(dryRun ? ['--dry-run'] : []), '--quiet', module], { env, stdio: 'ignore' }).status === 0
  );
}

export const controllers = (): string[] => (existsSync(CONTROLLERS) ? readdirSync(CONTROLLERS).sort() : []);

/** The driver that has a controller, or the empty string. */
const userOf = (controller: string): string => readAttribute(`${CONTROLLERS}/${controller}/function`);

export const PI_ADVICE = 'on a Raspberry Pi, add dtoverlay=dwc2,dr_mode=peripheral to config.txt and reboot';

const NO_CONTROLLER = `this machine has no USB device controller; ${PI_ADVICE}; elsewhere, use a kernel that has the module dummy_hcd, such as Debian's`;

/** The one named, else the only free one. */
export function chooseController(wanted: string | undefined): string {
  const all = controllers();
  if (all.length === 0) throw new EnvironmentError(NO_CONTROLLER);
  if (wanted !== undefined && !all.includes(wanted))
    throw new EnvironmentError(`there is no controller ${quote(wanted)}${suggestion(wanted, all)}`);
  const candidates = wanted === undefined ? all : [wanted];
  const [free, another] = candidates.filter((controller) => userOf(controller) === '');
  if (free && !another) return free;
  if (free)
    throw new EnvironmentError(
      `several controllers are free; choose ${listed(candidates.filter((each) => !userOf(each)))} with --udc`,
    );
  const users = candidates.map((controller) => `${controller} is used by ${quote(userOf(controller))}`).join(', ');
  throw new EnvironmentError(
    `${users}; stop that gadget, or add a FunctionFS function to it and give its mount with --functionfs`,
  );
}

export function requireLinux(): void {
  if (process.platform !== 'linux')
    throw new EnvironmentError('it needs Linux; on this system use ptpip, or WebUSB from the library');
}

/** Changes nothing, so a module that could be loaded counts as present. */
export function requireGadgetSupport(): void {
  requireLinux();
  if (!existsSync(GADGETS) && !modprobe('libcomposite', true)) {
    throw new EnvironmentError(
      'this kernel has no USB gadget support (the module libcomposite), as is usual in containers and hosted CI; ' +
        'use `mtpsim run -- COMMAND`, which needs none, or the guest of docs/kernel-tests.md',
    );
  }
  if (process.getuid?.() !== 0)
    throw new EnvironmentError(
      'making a gadget needs root; run it with sudo, or give a prepared mount with --functionfs',
    );
}

/** Makes the checks that starting would, and changes nothing. Returns what starting would use. */
export function examineGadget(wanted: string | undefined): string {
  requireGadgetSupport();
  if (controllers().length === 0 && modprobe('dummy_hcd', true))
    return `it will load dummy_hcd, for a device that only this machine sees; ${PI_ADVICE}`;
  return `it will use the controller ${chooseController(wanted)}`;
}
