import type { FaultEntry } from '../../plugins/fault/index.ts';
import type { Finding } from '../../plugins/lint/index.ts';
import type { QuirkEntry } from '../../plugins/quirks/index.ts';
import type { TraceState } from '../../plugins/trace/index.ts';
import { InputError } from '../common/errors.ts';
import { quote } from '../common/text.ts';
import { splitWords } from '../common/words.ts';
import type { FileContent } from '../config/device-options.ts';
import type { Check } from '../control/checks.ts';
import type { CommandParams, CommandTable } from '../control/command-table.ts';
import type { PropertyEntry } from '../control/property-text.ts';
import type { ObjectEntry, Status, StoreEntry } from '../control/results.ts';
import type { ServiceEntry } from '../extensions/services/commands.ts';
import type { View } from '../protocol/codec.ts';
import type { RequestRecord, TransactionRecord } from '../responder/hooks/records.ts';
import type { HostFailure } from '../transport/usb/bus/kernel-state.ts';

/** A name, or a number. */
type Code = string | number;
type Value = string | number | bigint | Uint8Array | readonly (number | bigint)[];

export interface WaitOptions {
  readonly path?: string;
  readonly param1?: Code;
  readonly param2?: Code;
  readonly param3?: Code;
  readonly param4?: Code;
  readonly param5?: Code;
  readonly response?: Code;
  /** Only transactions with a greater `sequence`. */
  readonly after?: number;
  /** Milliseconds, or text such as `2s`. Default: 10 s. */
  readonly timeout?: number | string;
}

/** These commands change nothing, so they also work on a device that has stopped. */
const RETROSPECTIVE: ReadonlySet<string> = new Set(['status', 'faults', 'report', 'wait']);

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
/** A number is a handle. */
const pathText = (path: string | number): string => (typeof path === 'number' ? `@${path}` : path);
/** A number is an ID, or if it is small, the store's place from 0. */
const storeText = (store: number | undefined): string | undefined =>
  store !== undefined && store > 999 ? `0x${store.toString(16)}` : store?.toString();

function contentArguments(path: string, content: FileContent | undefined): object {
  if (content === undefined) return {};
  if (typeof content === 'string') return { text: content };
  if (content instanceof Uint8Array) return { base64: base64(content) };
  if (content?.size === undefined) throw new InputError(`${quote(path)} needs text, bytes or { size }`);
  return { size: content.size };
}

/** The command table as typed methods. A bad call rejects with an InputError, and one that fails with a CommandError. */
export class DeviceCommands {
  readonly #commands: CommandTable;
  readonly #stopping: AbortSignal;

  /** @internal */
  constructor(commands: CommandTable, stopping: AbortSignal) {
    this.#commands = commands;
    this.#stopping = stopping;
  }

  /** Any command, plug-ins' too: as a line, or as a name and its arguments. */
  async command(line: string, params?: CommandParams): Promise<unknown> {
    const [name = '', ...words] = splitWords(line);
    return params ? this.#call(line, params) : this.#call(name, words);
  }

  status(): Promise<Status> {
    return this.#call('status');
  }

  ls(path?: string | number, options: { readonly recursive?: boolean } = {}): Promise<ObjectEntry[]> {
    return this.#call('ls', { path: path === undefined ? path : pathText(path), ...options });
  }

  /** Up to 16 MiB at a time. */
  async cat(
    path: string | number,
    range: { readonly offset?: number; readonly length?: number } = {},
  ): Promise<Buffer> {
    return Buffer.from(
      (await this.#call<{ base64: string }>('cat', { path: pathText(path), ...range })).base64,
      'base64',
    );
  }

  /** A path that ends in `/` is a folder. Missing folders on the way are made. */
  async add(path: string, content?: FileContent, options: { readonly replace?: boolean } = {}): Promise<ObjectEntry> {
    return this.#call('add', { path, ...contentArguments(path, content), ...options });
  }

  rm(path: string | number): Promise<void> {
    return this.#act('rm', { path: pathText(path) });
  }

  mv(from: string | number, to: string | number): Promise<ObjectEntry> {
    return this.#call('mv', { from: pathText(from), to: pathText(to) });
  }

  /** A device property, or with a path first, an object's. */
  get(...names: [property: Code] | [path: string | number, property: Code]): Promise<View> {
    return this.#call(
      'get',
      names.length === 1 ? { property: names[0] } : { path: pathText(names[0]), property: names[1] },
    );
  }

  /** Every property of the device, or of an object. */
  properties(path?: string | number): Promise<PropertyEntry[]> {
    return this.#call('get', {
      path: typeof path === 'string' && !/[/:@]/.test(path) ? `/${path}` : path === undefined ? path : pathText(path),
    });
  }

  set(...words: [property: Code, value: Value] | [path: string | number, property: Code, value: Value]): Promise<void> {
    const [path, property, value] =
      words.length === 2 ? [undefined, ...words] : [pathText(words[0]), words[1], words[2]];
    return this.#act('set', {
      path,
      property,
      value: value instanceof Uint8Array ? base64(value) : value,
    });
  }

  unset(path: string | number, property: Code): Promise<void> {
    return this.#act('unset', { path: pathText(path), property });
  }

  /** Gives an object's references, after setting them if `targets` is given. */
  references(path: string | number, targets?: readonly (string | number)[]): Promise<ObjectEntry[]> {
    return this.#call('references', {
      path: pathText(path),
      targets: targets?.length === 0 ? ['none'] : targets?.map(pathText),
    });
  }

  store(
    store?: number,
    changes: {
      readonly capacity?: number | string;
      readonly free?: number | string;
      readonly description?: string;
    } = {},
  ): Promise<StoreEntry> {
    return this.#call('store', { store: storeText(store), ...changes });
  }

  /** The device's services. A profile may have none. */
  services(): Promise<ServiceEntry[]> {
    return this.#call('services');
  }

  /** Lists a service's properties, or gives one, after setting it if there is a value. */
  service(name: string, property?: string, value?: string | number | bigint): Promise<PropertyEntry[]> {
    return this.#call('service', { name, property, value });
  }

  /** Takes a service away, or brings it back. */
  setServicePresent(name: string, present: boolean): Promise<void> {
    return this.#act('service', { name, present });
  }

  eject(store?: number): Promise<void> {
    return this.#act('eject', { store: storeText(store) });
  }

  insert(store?: number): Promise<void> {
    return this.#act('insert', { store: storeText(store) });
  }

  lock(): Promise<void> {
    return this.#act('lock');
  }

  unlock(): Promise<void> {
    return this.#act('unlock');
  }

  capture(store?: number): Promise<ObjectEntry> {
    return this.#call('capture', { store: storeText(store) });
  }

  fault(rule: string): Promise<FaultEntry> {
    return this.#call('fault', { rule });
  }

  faults(): Promise<FaultEntry[]> {
    return this.#call('faults');
  }

  /** Removes one fault rule, or all, and gives what it removed. */
  clear(id?: number): Promise<FaultEntry[]> {
    return this.#call('clear', { id });
  }

  /** Switches a quirk on, afresh if it was on already, or off. */
  quirk(name: string, on = true): Promise<QuirkEntry> {
    return this.#call('quirk', { name, state: on });
  }

  /** Every quirk, on or off. */
  quirks(): Promise<QuirkEntry[]> {
    return this.#call('quirks');
  }

  event(code: Code, ...params: readonly Code[]): Promise<{ sessions: number }> {
    return this.#call('event', { code, params });
  }

  /** `trace(true)`, `trace('data', true)`, `trace('file', 'a.pcapng')`. With nothing, it only gives the switches. */
  trace(
    ...words: [] | [on: boolean] | ['verbose' | 'data', boolean] | ['save' | 'file', string | boolean]
  ): Promise<TraceState> {
    return this.#call('trace', words);
  }

  /** Each transaction, past or to come, satisfies one wait. */
  wait(operation: Code, options: WaitOptions = {}): Promise<TransactionRecord> {
    return this.#call('wait', { operation, ...options });
  }

  /** As `wait`, for a transaction's start: the way to know that one hangs. */
  waitForStart(operation: Code, options: Omit<WaitOptions, 'response'> = {}): Promise<RequestRecord> {
    return this.#call('wait', { operation, started: true, ...options });
  }

  /** The initiator's mistakes so far. It needs the `strict` option. */
  findings(): Promise<Finding[]> {
    return this.#call('findings');
  }

  /** The checks of a scenario, a replay and strict mode, as they stand. */
  report(): Promise<Check[]> {
    return this.#call('report');
  }

  /** Sets the failure on the host's side. `none` ends it. */
  hostFailure(name: HostFailure): Promise<void> {
    return this.#act('host-failure', { name });
  }

  unplug(): Promise<void> {
    return this.#act('unplug');
  }

  plug(): Promise<void> {
    return this.#act('plug');
  }

  restart(): Promise<void> {
    return this.#act('restart');
  }

  transport(names: string | readonly string[]): Promise<void> {
    return this.#act('transport', { names });
  }

  reset(): Promise<void> {
    return this.#act('reset');
  }

  protected requireRunning(): void {
    if (this.#stopping.aborted) throw new InputError('this device has been stopped; start another');
  }

  async #call<Result>(name: string, params?: CommandParams): Promise<Result> {
    if (!RETROSPECTIVE.has(name)) this.requireRunning();
    return this.#commands.call(name, params) as Promise<Result>;
  }

  async #act(name: string, params?: CommandParams): Promise<void> {
    await this.#call(name, params);
  }
}
