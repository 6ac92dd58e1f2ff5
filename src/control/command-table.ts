import { at, errnoOf, InputError } from '../common/errors.ts';
import { foldName, hex, quote, suggestion } from '../common/text.ts';
import { splitSetting, splitWords } from '../common/words.ts';
import { responseCodes } from '../protocol/codes.ts';
import { MtpError } from '../protocol/errors.ts';
import { responseTo } from '../store/host/host-errors.ts';
import { Refusal, reasonFor } from '../store/refusal.ts';
import { type Caller, type Command, CommandError, usageOf } from './command.ts';
import { type CommandParams, deviceNamedBy, takeDevice } from './device-routing.ts';

export type { CommandParams };

export class UnknownCommandError extends InputError {}

type Word = string | number;
type Words = Map<string, Word[]>;

function wordOf(value: unknown): Word {
  if (typeof value === 'number') return value;
  if (['string', 'boolean', 'bigint'].includes(typeof value)) return String(value);
  throw new InputError('an argument must be text, a number or a flag');
}

function assignByName(command: Command, params: Readonly<Record<string, unknown>>): Words {
  const names = Object.keys(command.arguments ?? {});
  const words: Words = new Map();
  for (const [key, value] of Object.entries(params)) {
    if (!names.includes(key))
      throw new InputError(`${command.name} has no argument ${quote(key)}${suggestion(key, names)}`);
    if (value === undefined || value === null) continue;
    const given = [value].flat().map(wordOf);
    words.set(key, given.length === 1 || command.arguments?.[key]?.kind === 'rest' ? given : [given.join(' ')]);
  }
  return words;
}

/** Required arguments are served first, then optional ones from the left. */
function assignByPosition(command: Command, given: readonly Word[]): Words {
  const all = Object.entries(command.arguments ?? {});
  const named = all.filter(([, { kind }]) => kind === 'named').map(([name]) => name);
  const words: Words = new Map();
  const positional = given.filter((word) => {
    const [key, value] = splitSetting(String(word));
    const name = value === undefined ? undefined : named.find((each) => foldName(each) === foldName(key));
    if (name) words.set(name, [value ?? '']);
    // A misspelt name must not be taken for a path or a file's text.
    const advice = !name && value !== undefined && /^[a-z]+$/i.test(key) ? suggestion(key, named) : '';
    if (advice.includes('did you mean') && !all.some(([, { kind }]) => kind === 'rest')) {
      throw new InputError(`${command.name} has no argument ${quote(key)}${advice}`);
    }
    return !name;
  });
  let spare = positional.length - all.filter(([, { kind }]) => kind === 'required').length;
  for (const [name, { kind }] of all) {
    if (kind === 'rest') words.set(name, positional.splice(0));
    else if (kind === 'required' || (kind === 'optional' && spare-- > 0)) words.set(name, positional.splice(0, 1));
  }
  const [extra] = positional;
  if (extra !== undefined)
    throw new InputError(`${command.name} has no use for ${quote(String(extra))}; write ${usageOf(command)}`);
  return words;
}

function readArguments(command: Command, params: CommandParams): Record<string, unknown> {
  const words = Array.isArray(params)
    ? assignByPosition(command, params.map(wordOf))
    : assignByName(command, params as Record<string, unknown>);
  const values = Object.entries(command.arguments ?? {}).map(([name, { kind, type, read }]) => {
    const given = (words.get(name) ?? []).map((word) =>
      type === 'code' && typeof word === 'number' ? hex(word) : String(word),
    );
    if (kind === 'required' && given.length === 0)
      throw new InputError(`${command.name} needs ${name.toUpperCase()}; write ${usageOf(command)}`);
    return [name, at(undefined, `${command.name}: ${name}`, () => read(given))];
  });
  return Object.fromEntries(values);
}

/** The response that an initiator would get, the object, and the reason, as far as each is known. */
function describeFailure(error: unknown, givenPath: unknown): string {
  const response = responseTo(error);
  const path = (error instanceof Refusal ? error.path : undefined) ?? givenPath;
  const subject = [response && responseCodes.name(response), typeof path === 'string' && quote(path)];
  return [subject.filter(Boolean).join(' for '), reasonFor(error)].filter(Boolean).join(': ');
}

const nobody = (): Caller => ({ signal: new AbortController().signal });

/** The command tables of the devices on a bus. */
export interface BusCommands {
  find(device: string): CommandTable;
  isShared(): boolean;
}

export class CommandTable {
  readonly #commands = new Map<string, Command>();
  readonly #bus: BusCommands;

  constructor(bus: BusCommands) {
    this.#bus = bus;
  }

  get all(): Command[] {
    return [...this.#commands.values()];
  }

  /** Returns a function that removes it. */
  add(command: Command): () => void {
    const key = command.name.toLowerCase();
    if (this.#commands.has(key)) throw new Error(`there is already a command ${command.name}`);
    this.#commands.set(key, command);
    return () => void (this.#commands.get(key) === command && this.#commands.delete(key));
  }

  find(name: string): Command {
    const found = this.#commands.get(name.toLowerCase());
    if (found) return found;
    throw new UnknownCommandError(
      `unknown command ${quote(name)}${suggestion(name, this.#commands.keys()) || '; help lists them'}`,
    );
  }

  /** Checks a line's words without running it. */
  validate(line: string): void {
    const [name = '', ...words] = splitWords(line);
    const { command, params } = this.#resolve(name, words);
    readArguments(command, params);
  }

  async call(name: string, given: CommandParams = [], caller = nobody()): Promise<unknown> {
    const { command, params } = this.#resolve(name, given);
    const values = readArguments(command, params);
    try {
      return (await command.run(values, caller)) ?? null;
    } catch (error) {
      if (error instanceof MtpError || errnoOf(error))
        throw new CommandError(`${command.name} failed: ${describeFailure(error, values.path ?? values.from)}`, {
          cause: error,
          response: responseTo(error),
        });
      throw error;
    }
  }

  async run(line: string, caller = nobody()): Promise<unknown> {
    const [name = '', ...words] = splitWords(line);
    return this.call(name, words, caller);
  }

  /** `device=NAME` may come before the command. To a device that was started alone, the same word later on is only text. */
  #resolve(name: string, params: CommandParams): { command: Command; params: CommandParams } {
    const first = deviceNamedBy(name);
    if (first !== undefined && Array.isArray(params))
      return this.#bus.find(first).#resolve(String(params[0] ?? ''), params.slice(1));
    const named = this.#bus.isShared() ? takeDevice(this.#commands.get(name.toLowerCase()), params) : undefined;
    if (!named) return { command: this.find(name), params };
    return { command: this.#bus.find(named[0]).find(name), params: named[1] };
  }
}
