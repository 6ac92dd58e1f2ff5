/** The flags that describe a device, shared by every command that starts one. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { at } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { parseInteger } from '../common/parse.ts';
import { userFolder } from '../common/paths.ts';
import { listed } from '../common/text.ts';
import type { DeviceOptions } from '../device/options.ts';
import type { Defaults } from '../device/settings.ts';
import { DEFAULT_BAUD_RATE, parseBaudRate, TRANSPORTS } from '../profile/config.ts';
import { USB_SPEEDS } from '../profile/profile.ts';
import { PTPIP_PORT } from '../protocol/ptpip.ts';

export interface DeviceFlags extends Omit<DeviceOptions, 'stores' | 'faults' | 'quirks' | 'plugins'> {
  readonly store?: readonly string[];
  readonly fault?: readonly string[];
  readonly quirk?: readonly string[];
  readonly plugin?: readonly string[];
  readonly junit?: string | undefined;
}

const USBIP_PORT = 3240;
const CONFIG_NAME = 'MtpSim.ini';

export const repeatable = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

const port = (flag: string) => (text: string) => at(undefined, flag, () => parseInteger(text, 0, 0xffff));

export const addDeviceFlags = (command: Command): Command =>
  command
    .option('--config <file>', `the INI file (default: ${CONFIG_NAME} here, else the packaged one)`)
    .option('--profile <name|file>', 'the kind of device (default: generic)')
    .option('--store <dir>', "a folder to serve and write to, in place of the INI's stores; repeatable", repeatable)
    .option('--ephemeral', 'send changes to a scratch overlay, and leave the folders alone')
    .option('--read-only', 'refuse changes')
    .option('--state <dir>', 'where edited properties, references and persistent IDs are saved')
    .option('--watch <mode>', 'how changes in host folders are noticed: native or poll (default: native)')
    .option('--transport <list>', `any of ${TRANSPORTS.join(', ')} (default: pipe,ptpip)`)
    .option('--host <address>', 'where to listen (default: loopback, IPv4 and IPv6)')
    .option(
      '--port <number>',
      `for PTP/IP; 0 takes a free one (default: ${PTPIP_PORT}; 0 for a private device)`,
      port('--port'),
    )
    .option(
      '--usbip-port <number>',
      `for USB/IP (default: ${USBIP_PORT}; 0 for a private device)`,
      port('--usbip-port'),
    )
    .option(
      '--allow-users <who>',
      'on the TCP ports: owner (you and root) or all (default: all; owner for a private device with your files)',
    )
    .option('--usb-speed <speed>', `${listed(USB_SPEEDS)} (default: the profile's)`)
    .option('--udc <name>', "the gadget's controller (default: the only free one)")
    .option('--functionfs <dir>', 'a FunctionFS mount for the gadget, which someone else prepared')
    .option('--serial-port <path>', 'for the serial transport, such as /dev/ttyUSB0')
    .option('--baud-rate <number>', `the serial port's speed (default: ${DEFAULT_BAUD_RATE})`, (text) =>
      at(undefined, '--baud-rate', () => parseBaudRate(text)),
    )
    .option('--no-announce', 'send no SSDP, do not attach USB/IP here, and keep the gadget off the bus until plug')
    .option('--serial <name>', 'names this instance and sets its serial number (default: 1)')
    .option('--control', 'turn the test interface on')
    .option('--no-control', 'turn the test interface off (the default)')
    .option('--control-path <path>', 'turn it on, with the control pipe at this path')
    .option('--fault <rule>', "inject a fault, as in 'GetObject respond=DeviceBusy times=1'; repeatable", repeatable)
    .option('--quirk <name>', 'misbehave as a real device does; `mtpsim quirks` lists them; repeatable', repeatable)
    .option('--plugin <file>', 'load a plug-in; repeatable', repeatable)
    .option('--scenario <name|file>', 'play a scenario, and check its expectations')
    .option('--replay <file>', 'be the device that `mtpsim record` recorded')
    .option('--strict', "report the initiator's mistakes, and fail the run on its errors")
    .option('--junit <file>', 'write the checks of a scenario, a replay and strict mode as JUnit XML')
    .option('--seed <number>', 'for all that is left to chance (default: 0)', (text) =>
      at(undefined, '--seed', () => parseInteger(text, 0, Number.MAX_SAFE_INTEGER)),
    )
    .option('--trace', 'print each transaction on standard error')
    .option('--trace-file <file>', 'write each transaction to a .jsonl or .pcapng file')
    .option('--ui', 'serve the web page, on a free port of loopback')
    .option('--poll', 'spin instead of sleeping between requests');

export function deviceOptions({ store, fault, quirk, plugin, config, junit: _, ...same }: DeviceFlags): DeviceOptions {
  return {
    ...same,
    stores: store,
    faults: fault,
    quirks: quirk,
    plugins: plugin,
    config: config ?? (existsSync(CONFIG_NAME) ? CONFIG_NAME : packaged(CONFIG_NAME)),
  };
}

export const COMMAND_DEFAULTS: Defaults = {
  transports: ['pipe', 'ptpip'],
  port: PTPIP_PORT,
  usbipPort: USBIP_PORT,
  isNamed: true,
  /** One for each instance and set of folders, so that the properties of one never land on another's files. */
  stateFolder(instance, stores) {
    const roots = stores.filter(({ mode }) => mode === 'write').map(({ root }) => root);
    return roots.length > 0
      ? join(userFolder('state'), hash('sha256', JSON.stringify([instance, roots])).slice(0, 16))
      : undefined;
  },
};
