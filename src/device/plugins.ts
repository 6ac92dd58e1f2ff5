/** Which plug-ins a device gets, and loading the user's own. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { faultPlugin } from '../../plugins/fault/index.ts';
import { quirksPlugin } from '../../plugins/quirks/index.ts';
import { tracePlugin } from '../../plugins/trace/index.ts';
import { InputError, messageOf } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { userFolder } from '../common/paths.ts';
import { printable, quote, suggestion } from '../common/text.ts';
import type { PluginEntry } from '../config/config.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import { resolveUserPath } from '../profile/user-path.ts';
import type { Settings } from './settings.ts';

interface BuiltIn {
  readonly plugin: Plugin;
  /** The command to run if the user lists this plug-in by name. Otherwise the plug-in is loaded but idle. */
  readonly whenListed?: string;
}

/** Faults stand nearest to the initiator, so they act on whatever the other plug-ins make of a transaction. */
const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  trace: { plugin: tracePlugin, whenListed: 'trace on' },
  fault: { plugin: faultPlugin },
  quirks: { plugin: quirksPlugin },
};

const BROWSER = 'browser';
const LINT = 'lint';

/** Unlike the others, these two are not even loaded unless they are asked for. */
const lazyLint: Plugin = {
  name: LINT,
  setup: async (device) => (await import('../../plugins/lint/index.ts')).lintPlugin.setup(device),
};

const lazyBrowser = ({ serial, isNamed }: Settings): Plugin => ({
  name: BROWSER,
  async setup(device) {
    const { servePage } = await import('../../plugins/browser/index.ts');
    const memory = isNamed ? join(userFolder('state'), `page-${hash('sha256', serial).slice(0, 16)}.json`) : undefined;
    await servePage(device, { assets: packaged('dist', 'page'), memory });
  },
});

const BUILT_IN_NAMES = [...Object.keys(BUILT_IN), LINT, BROWSER];

/** Whether any of the user's code will run, which may add quirks and fault effects. */
export const hasUserPlugins = ({ plugins = [] }: Pick<DeviceOptions, 'plugins'>, config: Settings['config']): boolean =>
  [...plugins, ...config.plugins.filter(({ isOn }) => isOn).map(({ name }) => name)].some(
    (each) => typeof each !== 'string' || !BUILT_IN_NAMES.includes(each.toLowerCase()),
  );

export interface PluginChoice {
  /** In order: plug-ins, and modules that are still to be loaded. */
  readonly plugins: readonly (Plugin | PluginEntry)[];
  readonly commands: readonly string[];
}

function locate(entry: PluginEntry): PluginEntry {
  const path = resolveUserPath(entry.folder, entry.name);
  if (existsSync(path)) return { ...entry, name: path };
  const advice = /[./\\]/.test(entry.name) ? '' : suggestion(entry.name, BUILT_IN_NAMES);
  throw new InputError(
    `the plug-in ${quote(entry.name)} is neither built in nor a file (looked in ${path})${advice}`,
    entry.place,
  );
}

/** Runs no plug-in's code, so it is safe for `check`. */
export function choosePlugins(settings: Settings): PluginChoice {
  const given = (settings.plugins ?? []).map((each) =>
    typeof each === 'string' ? { name: each, folder: '.', isOn: true } : each,
  );
  const listed = new Map<string, boolean>();
  const own: (Plugin | PluginEntry)[] = [];
  for (const entry of [...settings.config.plugins, ...given]) {
    if (!('isOn' in entry)) own.push(requirePlugin(entry, 'an entry of plugins'));
    else if (BUILT_IN_NAMES.includes(entry.name.toLowerCase())) listed.set(entry.name.toLowerCase(), entry.isOn);
    else if (entry.isOn) own.push(locate(entry));
  }
  // The command line overrides the INI file.
  if (settings.faults?.length) listed.delete('fault');
  if (settings.hasQuirkOption) listed.delete('quirks');
  if ((settings.trace || settings.traceFile) && !listed.get('trace')) listed.delete('trace');
  const builtIn = Object.entries(BUILT_IN).filter(([name]) => listed.get(name) !== false);
  if (settings.strict ?? listed.get(LINT)) own.push(lazyLint);
  if (settings.ui ?? listed.get(BROWSER)) own.push(lazyBrowser(settings));
  const isFirst = (entry: Plugin | PluginEntry, index: number): boolean =>
    !('isOn' in entry) || own.findIndex(({ name }) => name === entry.name) === index;
  return {
    plugins: [...builtIn.map(([, { plugin }]) => plugin), ...own.filter(isFirst)],
    commands: builtIn.flatMap(([name, { whenListed }]) => (listed.get(name) && whenListed) || []),
  };
}

function requirePlugin(value: unknown, source: string): Plugin {
  const { name, setup } = (value ?? {}) as Partial<Plugin>;
  if (typeof name === 'string' && typeof setup === 'function') return value as Plugin;
  throw new InputError(`${source} is not a plug-in; make one with plugin(name, setup) from mtpsim/plugin`);
}

let isApiMapped = false;

/** A plug-in may lie anywhere, with no copy of this package that Node could find from there. */
function mapApiFor(path: string): void {
  try {
    createRequire(path).resolve('mtpsim/plugin');
  } catch {
    if (isApiMapped) return;
    isApiMapped = true;
    const api = JSON.stringify(pathToFileURL(packaged('dist', 'plugin.js')).href);
    const hook = `export const resolve = (name, context, next) => next(name === 'mtpsim/plugin' ? ${api} : name, context);`;
    register(`data:text/javascript,${encodeURIComponent(hook)}`);
  }
}

export async function loadPlugin({ name: path, place }: PluginEntry): Promise<Plugin> {
  let module: { readonly default?: unknown };
  try {
    mapApiFor(path);
    module = await import(pathToFileURL(path).href);
  } catch (error) {
    throw new InputError(`the plug-in ${quote(path)} cannot be loaded: ${printable(messageOf(error))}`, place);
  }
  return requirePlugin(module.default, `the default export of ${quote(path)}`);
}
