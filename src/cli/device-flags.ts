/** The flags that describe a device, shared by every command that starts one. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { at } from '../common/errors.ts';
import { packaged } from '../common/package.ts';
import { userFolder } from '../common/paths.ts';
import type { DeviceOptions } from '../config/device-options.ts';
import { type AnyOption, defaultsOf, describeDefault, type ValuesOf } from '../config/option.ts';
import { COMMAND_OPTIONS, CONFIG_NAME, OPTIONS } from '../config/option-table.ts';
import type { Defaults } from '../device/settings.ts';

/** The flags that were given, under the names of their options. */
export interface DeviceFlags extends DeviceOptions, Partial<ValuesOf<typeof COMMAND_OPTIONS>> {}

export const repeatable = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** Stores its value under the option's name, which commander cannot always derive: `--store` sets `stores`. */
class Flag extends Option {
  readonly #optionName: string;

  constructor(optionName: string, syntax: string, help: string) {
    super(syntax, help);
    this.#optionName = optionName;
  }

  override attributeName(): string {
    return this.#optionName;
  }
}

function helpOf(entry: AnyOption): string {
  const fallback = describeDefault(entry);
  return `${entry.help}${entry.repeatable ? '; repeatable' : ''}${fallback ? ` (default: ${fallback})` : ''}`;
}

function flagsOf(name: string, entry: AnyOption): Flag[] {
  const { flag: syntax, parse, negatedHelp } = entry;
  if (syntax === undefined) return [];
  const flag = new Flag(name, syntax, helpOf(entry));
  if (entry.repeatable) flag.argParser(repeatable);
  // The library takes a number where the command line has text. Other values are parsed with the library's options.
  else if (parse && syntax.endsWith('<number>'))
    flag.argParser((text) => at(undefined, `--${flag.name()}`, () => parse(text as never)));
  return negatedHelp === undefined ? [flag] : [flag, new Flag(name, `--no-${flag.name()}`, negatedHelp)];
}

export function addDeviceFlags(command: Command, except: readonly string[] = []): Command {
  for (const [name, entry] of Object.entries({ ...OPTIONS, ...COMMAND_OPTIONS })) {
    if (except.includes(name) || (entry.commands && !entry.commands.includes(command.name()))) continue;
    for (const flag of flagsOf(name, entry)) command.addOption(flag);
  }
  return command;
}

export const deviceOptions = (flags: DeviceFlags): DeviceOptions => ({
  ...Object.fromEntries(Object.entries(flags).filter(([name]) => !(name in COMMAND_OPTIONS))),
  config: flags.config ?? (existsSync(CONFIG_NAME) ? CONFIG_NAME : packaged(CONFIG_NAME)),
});

export const COMMAND_DEFAULTS: Defaults = {
  options: defaultsOf(OPTIONS, 'command'),
  isNamed: true,
  /** One for each instance and set of folders, so that the properties of one never land on another's files. */
  stateFolder(instance, stores) {
    const roots = stores.filter(({ mode }) => mode === 'write').map(({ root }) => root);
    return roots.length > 0
      ? join(userFolder('state'), hash('sha256', JSON.stringify([instance, roots])).slice(0, 16))
      : undefined;
  },
};
