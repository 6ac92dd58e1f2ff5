/** The flags that describe a device, shared by every command that starts one. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { at } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { parseInteger } from '../common/parse.ts';
import { userFolder } from '../common/paths.ts';
import type { DeviceOptions } from '../device/options.ts';
import type { Defaults } from '../device/settings.ts';
import { TRANSPORTS } from '../profile/config.ts';
import { PTPIP_PORT } from '../protocol/ptpip.ts';

export interface DeviceFlags extends Omit<DeviceOptions, 'stores'> {
  readonly store?: readonly string[];
}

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
    .option('--transport <list>', `any of ${TRANSPORTS.join(', ')}`)
    .option('--host <address>', 'where to listen (default: loopback, IPv4 and IPv6)')
    .option('--port <number>', `for PTP/IP; 0 takes a free one (default: ${PTPIP_PORT})`, port('--port'))
    .option('--serial <name>', 'names this instance and sets its serial number (default: 1)');

export function deviceOptions({ store, config, ...same }: DeviceFlags): DeviceOptions {
  return { ...same, stores: store, config: config ?? (existsSync(CONFIG_NAME) ? CONFIG_NAME : packaged(CONFIG_NAME)) };
}

export const COMMAND_DEFAULTS: Defaults = {
  transports: ['ptpip'],
  port: PTPIP_PORT,
  /** One for each instance and set of folders, so that the properties of one never land on another's files. */
  stateFolder(instance, stores) {
    const roots = stores.filter(({ mode }) => mode === 'write').map(({ root }) => root);
    return roots.length > 0
      ? join(userFolder('state'), hash('sha256', JSON.stringify([instance, roots])).slice(0, 16))
      : undefined;
  },
};
