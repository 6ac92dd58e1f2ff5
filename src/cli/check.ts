import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { scenarioValidator } from '../../plugins/scenario/index.ts';
import { InputError } from '../common/errors.ts';
import { print } from '../common/terminal.ts';
import { readTextFile } from '../common/text-file.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import { choosePlugins } from '../device/plugins.ts';
import { warnOfUnresolvedQuirks } from '../device/quirks.ts';
import { loadScenario, shippedScenarioNames } from '../device/scenario-file.ts';
import { resolveSettings, type Settings, warnOnStandardError } from '../device/settings.ts';
import { Simulator } from '../device/simulator.ts';
import { describeDevice, deviceView, row } from './describe.ts';
import { COMMAND_DEFAULTS } from './device-flags.ts';

/** The ending decides, and failing that the content. A bare word that is no file names a shipped profile or scenario. */
function optionsFor(file: string): DeviceOptions {
  if (/\.ini$/i.test(file)) return { config: file };
  if (/\.(ya?ml|json)$/i.test(file)) return { scenario: file };
  if (!existsSync(file) && !/[./\\]/.test(file))
    return shippedScenarioNames().includes(file) ? { scenario: file } : { profile: file };
  // It is read again once its kind is known, which a pipe would not survive.
  if (existsSync(file) && !statSync(file).isFile() && !statSync(file).isDirectory())
    throw new InputError('this is not a regular file; save it to one first', { file });
  const text = readTextFile(file, () => {}).trimStart();
  if (text.startsWith('<') || /\.xml$/i.test(file)) return { profile: resolve(file) };
  return /^(version|profile|stores|steps|expect):/im.test(text) ? { scenario: resolve(file) } : { config: file };
}

/** Only a device knows its commands and operations, so one is started, with no transport and nothing to do. */
async function checkScript(
  name: string,
  settings: Settings,
): Promise<{ description: string; steps: number; expectations: number }> {
  const { description, script } = loadScenario(name, () => {});
  await (await Simulator.start({ ...settings, transports: [], plugins: [scenarioValidator(script)] })).stop();
  return { description, steps: script.steps.length, expectations: script.expectations.length };
}

/** The profile's fault rules are parsed when a device starts. This one has no stores and runs no user's plug-in. */
async function checkFaults(settings: Settings): Promise<void> {
  const profile = { ...settings.profile, quirks: [] };
  const config = { ...settings.config, plugins: [] };
  const bare = { profile, config, stores: [], added: [], transports: [], plugins: [], unresolvedQuirks: new Map() };
  await (await Simulator.start({ ...settings, ...bare })).stop();
}

async function check(file: string, { json }: { readonly json?: boolean }): Promise<void> {
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    warnOnStandardError(message);
  };
  const settings = resolveSettings({ ...optionsFor(file), onWarning }, { ...COMMAND_DEFAULTS, stateFolder: undefined });
  choosePlugins(settings);
  warnOfUnresolvedQuirks(settings);
  if (settings.profile.faults) await checkFaults(settings);
  const scenario = settings.scenario === undefined ? undefined : await checkScript(settings.scenario, settings);
  const summary = scenario
    ? [row('Scenario', `${scenario.description} (steps: ${scenario.steps}, expectations: ${scenario.expectations})`)]
    : [];
  print(
    json
      ? JSON.stringify({ ...deviceView(settings), scenario, warnings }, null, 2)
      : [...summary, describeDevice(settings)].join('\n'),
  );
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('validate an INI file, a profile or a scenario, and print the device that it resolves to')
    .argument('<file>', 'the file, or the name of a shipped profile or scenario')
    .option('--json', 'print JSON')
    .action(check);
}
