import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../common/errors.ts';
import { readTextFile } from '../common/text-file.ts';
import type { DeviceOptions } from '../device/options.ts';
import { choosePlugins } from '../device/plugins.ts';
import { resolveSettings, warnOnStandardError } from '../device/settings.ts';
import { describeDevice, deviceView } from './describe.ts';
import { COMMAND_DEFAULTS } from './device-flags.ts';

/** The ending decides, and failing that the content. A bare word that is no file names a shipped profile. */
function optionsFor(file: string): DeviceOptions {
  if (/\.ini$/i.test(file)) return { config: file };
  if (!existsSync(file) && !/[./\\]/.test(file)) return { profile: file };
  // It is read again once its kind is known, which a pipe would not survive.
  if (existsSync(file) && !statSync(file).isFile())
    throw new InputError('this is not a regular file; save it to one first', { file });
  const isXml =
    readTextFile(file, () => {})
      .trimStart()
      .startsWith('<') || /\.xml$/i.test(file);
  return isXml ? { profile: resolve(file) } : { config: file };
}

function check(file: string, { json }: { readonly json?: boolean }): void {
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    warnOnStandardError(message);
  };
  const settings = resolveSettings({ ...optionsFor(file), onWarning }, { ...COMMAND_DEFAULTS, stateFolder: undefined });
  choosePlugins(settings);
  console.log(json ? JSON.stringify({ ...deviceView(settings), warnings }, null, 2) : describeDevice(settings));
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('validate an INI file or a profile, and print the device that it resolves to')
    .argument('<file>', "the file, or a shipped profile's name")
    .option('--json', 'print JSON')
    .action(check);
}
