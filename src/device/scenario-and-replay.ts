/** Turns a scenario or a recording into device options and a plug-in. */
import {
  readRecording,
  recordedObjects,
  recordedOperations,
  recordedProfile,
  replayPlugin,
} from '../../plugins/replay/index.ts';
import { scenarioPlugin } from '../../plugins/scenario/index.ts';
import { InputError, type Warn } from '../common/errors.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import type { ProfileReference } from '../profile/load-profile.ts';
import { deferUnknown, type UnresolvedQuirks } from '../profile/quirk-names.ts';
import { loadScenario } from './scenario-file.ts';
import type { Settings } from './settings.ts';

/** `profile` applies where the options name none. */
type Settle = (options: DeviceOptions, profile?: ProfileReference) => Settings;

/** The options override the scenario, and the scenario overrides the INI file. */
function withScenario(options: DeviceOptions, warn: Warn, settle: Settle): Settings {
  if (options.scenario === undefined) return settle(options);
  const { options: own, profile, quirks, script } = loadScenario(options.scenario, warn);
  const unresolved: UnresolvedQuirks = new Map();
  const merged: DeviceOptions = {
    ...options,
    stores: options.stores ?? own.stores,
    seed: options.seed ?? own.seed,
    strict: options.strict ?? own.strict,
    quirks: [...quirks.map(deferUnknown(unresolved)), ...(options.quirks ?? [])],
    plugins: [...(options.plugins ?? []), scenarioPlugin(script)],
  };
  const settings = settle(merged, profile);
  // The scenario's references replace those of the merged options, which do not know their line.
  return { ...settings, unresolvedQuirks: new Map([...settings.unresolvedQuirks, ...unresolved]) };
}

/**
 * For a device that replays or relays another: overrides the stores and the profile of the INI file and the scenario.
 */
export const NO_CONTENT: DeviceOptions = { profile: 'generic', stores: [] };

/** For a device whose answers come from elsewhere, and so has no profile or store of its own to describe. */
export function refuseOwnContent({ profile, stores, files, generate }: DeviceOptions, device: string): void {
  if (profile ?? stores ?? files ?? generate)
    throw new InputError(`${device} has no profile or store of its own; leave those options out`);
}

export function withScenarioAndReplay(options: DeviceOptions, warn: Warn, settle: Settle): Settings {
  if (options.replay === undefined) return withScenario(options, warn, settle);
  refuseOwnContent(options, 'a replayed device');
  const recording = readRecording(options.replay, warn);
  const settings = withScenario({ ...options, ...NO_CONTENT }, warn, settle);
  const plugins = [...(settings.plugins ?? []), replayPlugin(recording)];
  const profile = recordedProfile(recording.device, recordedOperations(recording), settings.profile.quirks);
  const describeObject = recordedObjects(recording);
  return { ...settings, profile, stores: [], describeObject, plugins };
}
