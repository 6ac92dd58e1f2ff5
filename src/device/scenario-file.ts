/** Reads a scenario, as docs/scenarios.md describes it: a device, and a script to play on it. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError, type Warn } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { parseChoice, parseFlag, parseInteger, parseSize } from '../common/parse.ts';
import { foldName, quote, suggestion } from '../common/text.ts';
import { readTextFile } from '../common/text-file.ts';
import type { DeviceOptions, FileContent, StoreOptions } from '../config/device-options.ts';
import { readScript } from '../control/scenario/read-script.ts';
import type { Script } from '../control/scenario/scenario.ts';
import { parseYaml, type YamlValue } from '../control/scenario/yaml.ts';
import type { ProfileReference } from '../profile/load-profile.ts';
import { literalSeed, parseGenerate } from '../profile/name-pattern.ts';
import type { QuirkReference } from '../profile/quirk-names.ts';
import { parseStorageId, requireFolder, STORE_MODES } from '../profile/store-settings.ts';
import { resolveUserPath } from '../profile/user-path.ts';
import { parseString } from '../protocol/value-text.ts';

export const SCENARIO_VERSION = 1;

export interface Scenario {
  readonly file: string;
  readonly description: string;
  readonly profile: ProfileReference | undefined;
  readonly options: Pick<DeviceOptions, 'stores' | 'seed' | 'strict'>;
  readonly quirks: readonly QuirkReference[];
  readonly script: Script;
}

export const shippedScenarioNames = (): string[] =>
  readdirSync(packaged('scenarios'))
    .map((file) => basename(file, '.yaml'))
    .sort();

/** A shipped scenario's name, or a path. */
function locate(name: string): string {
  const shipped = shippedScenarioNames().find((each) => foldName(each) === foldName(name));
  if (shipped) return packaged('scenarios', `${shipped}.yaml`);
  if (existsSync(name) || /[./\\]/.test(name)) return name;
  throw new InputError(
    `the scenario ${quote(name)} is neither shipped nor a file${suggestion(name, shippedScenarioNames())}`,
  );
}

/** Checks a value here, where its line is known, and passes it on as it was written. */
const checked =
  (check: (text: string) => unknown) =>
  (text: string): string => {
    check(text);
    return text;
  };

function readFile([path, content]: [YamlValue, YamlValue]): [string, FileContent] {
  const size = content.isText ? undefined : content.fields(['size']).size;
  return [path.read(checked((text) => literalSeed(text, null))), size ? { size: size.read(parseSize) } : content.text];
}

/** A scenario is played many times, so its folders are ephemeral unless it says otherwise. */
function readStore(store: YamlValue, folder: string): StoreOptions {
  const fields = store.fields([
    'root',
    'mode',
    'id',
    'capacity',
    'description',
    'removable',
    'allowFormat',
    'files',
    'generate',
  ]);
  return {
    root: fields.root?.read((text) => requireFolder(resolveUserPath(folder, text), text)),
    mode: fields.mode?.read((text) => parseChoice(text, STORE_MODES)) ?? 'ephemeral',
    id: fields.id?.read(parseStorageId),
    capacity: fields.capacity?.read(parseSize),
    description: fields.description?.read(parseString),
    removable: fields.removable?.read(parseFlag),
    allowFormat: fields.allowFormat?.read(parseFlag),
    files: fields.files && Object.fromEntries(fields.files.entries.map(readFile)),
    generate: fields.generate?.items.map((rule) => rule.read(checked(parseGenerate))),
  };
}

export function loadScenario(name: string, warn: Warn): Scenario {
  const file = locate(name);
  const folder = dirname(resolve(file));
  const root = parseYaml(readTextFile(file, warn), file, 'a scenario');
  // Check the version first, since a later version may have keys that are unknown here.
  const version = root.entries.find(([key]) => key.text.toLowerCase() === 'version')?.[1];
  if (version && version.read((text) => parseInteger(text.replace(/\.0$/, ''), 1)) > SCENARIO_VERSION) {
    throw version.error(`is ${version.text}, but this MtpSim reads up to version ${SCENARIO_VERSION}; upgrade MtpSim`);
  }
  const fields = root.fields([
    'version',
    'description',
    'profile',
    'quirks',
    'seed',
    'strict',
    'stores',
    'steps',
    'expect',
  ]);
  return {
    file,
    description: fields.description?.text.trim() ?? '',
    profile: fields.profile && { name: fields.profile.text.trim(), folder, place: fields.profile.place },
    options: {
      stores: fields.stores?.items.map((store) => readStore(store, folder)),
      seed: fields.seed?.read((text) => parseInteger(text, 0, Number.MAX_SAFE_INTEGER)),
      strict: fields.strict?.read(parseFlag),
    },
    quirks: fields.quirks?.items.map(({ text, place }) => ({ name: text, subject: 'quirks', place })) ?? [],
    script: readScript(fields.steps, fields.expect),
  };
}
