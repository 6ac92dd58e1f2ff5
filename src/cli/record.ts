import type { Command } from 'commander';
import { type RecordedDevice, recordedProfile, recordPlugin } from '../../plugins/replay/index.ts';
import { InputError } from '../common/errors.ts';
import { NO_CONTENT, refuseOwnContent } from '../device/scenario-and-replay.ts';
import { resolveSettings } from '../device/settings.ts';
import type { Client } from '../initiator/client.ts';
import { openSource, SOURCE_FORMS } from '../initiator/source.ts';
import { BLANK_PROFILE } from '../profile/profile.ts';
import { addDeviceFlags, COMMAND_DEFAULTS, type DeviceFlags, deviceOptions } from './device-flags.ts';
import { RUN_DEFAULTS, runAgainst } from './run.ts';
import { serveUntilStopped } from './serve.ts';

interface RecordFlags extends DeviceFlags {
  readonly output: string;
  readonly json?: boolean;
}

const REFUSED_FLAGS = ['profile', 'store', 'replay'];

/** Also shows that the device is there, before an earlier recording is overwritten. */
async function identify(source: string): Promise<{ device: RecordedDevice; operations: readonly number[] }> {
  const { client, usb = BLANK_PROFILE.usb } = await openSource(source);
  try {
    const info = await client.deviceInfo().catch(() => undefined);
    const { manufacturer, model, serialNumber } = info ?? BLANK_PROFILE;
    return { device: { manufacturer, model, serialNumber, usb }, operations: info?.operationsSupported ?? [] };
  } finally {
    await client.close();
  }
}

async function record(
  source: string,
  words: readonly string[],
  { output, json = false, junit, usbfs, ...flags }: RecordFlags,
): Promise<void> {
  const options = deviceOptions(flags);
  refuseOwnContent(options, 'a device that is being recorded');
  if (options.replay !== undefined) throw new InputError('record needs a live device; leave out --replay');
  if (usbfs && words.length === 0) throw new InputError('--usbfs needs a command to run, after --');
  const settings = resolveSettings({ ...options, ...NO_CONTENT }, words.length > 0 ? RUN_DEFAULTS : COMMAND_DEFAULTS);
  const reach = async (): Promise<Client> => (await openSource(source)).client;
  const { device, operations } = await identify(source);
  const plugins = [...(settings.plugins ?? []), recordPlugin(output, device, reach)];
  const proxy = {
    ...settings,
    profile: recordedProfile(device, operations, settings.profile.quirks),
    stores: [],
    plugins,
  };
  await (words.length > 0 ? runAgainst(proxy, words, { junit, usbfs }) : serveUntilStopped(proxy, json, junit));
}

export function addRecord(program: Command): void {
  const command = program
    .command('record')
    .description('stand between an initiator and a live device, and record the session for --replay')
    .usage('SOURCE -o FILE [options] [-- COMMAND…]')
    .argument('<source>', SOURCE_FORMS)
    .argument('[command...]', 'run this against it, as `run` does, and then stop')
    .requiredOption('-o, --output <file>', 'the recording')
    .option('--json', 'print the ready line as JSON');
  addDeviceFlags(command).action(record);
  // They are still parsed, so that the refusal can give its reason.
  for (const option of command.options) option.hideHelp(REFUSED_FLAGS.includes(option.name()));
}
