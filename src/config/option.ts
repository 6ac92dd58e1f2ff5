/** How an option is declared, and what follows from a table of options. */
import { at, InputError } from '../common/errors.ts';
import { quote, suggestion } from '../common/text.ts';
import type { IniEntry } from './ini.ts';

/** `Given` is what a caller of the library writes, and `Value` is what the device gets. */
export interface Option<Given, Value> {
  /** In commander's syntax. Without a flag, only the library has the option. */
  readonly flag?: string;
  readonly help?: string;
  /** The help of `--no-FLAG`, for a switch that has both forms. */
  readonly negatedHelp?: string;
  /** The flag may be given many times, and the option is the list of its values. */
  readonly repeatable?: boolean;
  /** The subcommands that take the flag. Default: all that start a device. */
  readonly commands?: readonly string[];
  readonly ini?: {
    /** A store's options have none, as they are in every `[StoreN]`. */
    readonly section?: string;
    readonly key: string;
    readonly read: (entry: IniEntry) => Value;
  };
  /** Must also accept the text of the flag. Without a parser, the value is used as it was given. */
  readonly parse?: (given: Given) => Value;
  /** How an error names the option. Default: by its name. */
  readonly subject?: string;
  readonly default?: NoInfer<Value>;
  /** Where the command's default is not the library's. */
  readonly commandDefault?: NoInfer<Value>;
  /** The command's default in words, where its value does not say it all. */
  readonly defaultHelp?: string;
}

export function option<Given, Value = Given>(
  declaration: Option<Given, Value> & { readonly default: NoInfer<Value> },
): Option<Given, Value>;
export function option<Given, Value = Given>(declaration: Option<Given, Value>): Option<Given, Value | undefined>;
export function option<Given, Value>(declaration: Option<Given, Value>): Option<Given, Value> {
  return declaration;
}

export type AnyOption = Option<never, unknown>;
export type OptionTable = Readonly<Record<string, AnyOption>>;

/** A table that `satisfies` this has one entry for each member of `Options`, which accepts that member's type. */
export type TableFor<Options> = { readonly [Name in keyof Options]-?: Option<NonNullable<Options[Name]>, unknown> };

export type ValuesOf<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends Option<never, infer Value> ? Value : never;
};

/** Checks and parses the options that were given. The rest are left out, so the result can be spread over defaults. */
export function parseOptions<Table extends OptionTable>(
  table: Table,
  options: { readonly [Name in keyof Table]?: unknown },
  kind: string,
): Partial<ValuesOf<Table>> {
  const values: Record<string, unknown> = {};
  // Callers in JavaScript have no compiler to catch a misspelling.
  const names = Object.keys(table);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`unknown ${kind} ${quote(unknown)}${suggestion(unknown, names)}`);
  for (const [name, { parse, subject = name }] of Object.entries(table)) {
    const given = options[name];
    if (given === undefined) continue;
    const value = parse ? at(undefined, subject, () => parse(given as never)) : given;
    if (value !== null) values[name] = value;
  }
  return values as Partial<ValuesOf<Table>>;
}

export function defaultsOf<Table extends OptionTable>(table: Table, user: 'library' | 'command'): ValuesOf<Table> {
  const defaults = Object.entries(table).map(([name, entry]) => [
    name,
    user === 'command' ? (entry.commandDefault ?? entry.default) : entry.default,
  ]);
  return Object.fromEntries(defaults);
}

/** The command's default, as the help and the docs state it. A switch states none. */
export function describeDefault(entry: AnyOption): string | undefined {
  const value = entry.commandDefault ?? entry.default;
  return entry.defaultHelp ?? (value === undefined || typeof value === 'boolean' ? undefined : String(value));
}
