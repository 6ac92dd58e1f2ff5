/** A command is declared once, and is then on the control pipe, the console, `ctl`, scenarios and the library alike. */
import { parseFlag } from '../common/parse.ts';
import { splitWords } from '../common/words.ts';

/** `required` and `optional` go by position, `named` is written `name=value`, and `rest` takes every word left. */
export interface Argument<Value> {
  readonly kind: 'required' | 'optional' | 'named' | 'rest';
  /** A `flag` is on or off. A `code` is written in hex, so one that is given as a JSON number is converted to hex. */
  readonly type?: 'flag' | 'code';
  /** Throws an InputError whose message is written to follow the argument's name. */
  read(words: readonly string[]): Value;
}

const asText = (text: string): string => text;

function single<Value>(kind: Argument<Value>['kind'], parse: (text: string) => Value): Argument<Value | undefined> {
  return { kind, read: ([word]) => (word === undefined ? undefined : parse(word)) };
}

export const argument = {
  required: <Value = string>(parse = asText as (text: string) => Value) =>
    single('required', parse) as Argument<NoInfer<Value>>,
  optional: <Value = string>(parse = asText as (text: string) => Value) =>
    single('optional', parse) as Argument<NoInfer<Value> | undefined>,
  named: <Value = string>(parse = asText as (text: string) => Value) =>
    single('named', parse) as Argument<NoInfer<Value> | undefined>,
  flag: (): Argument<boolean> => ({
    kind: 'named',
    type: 'flag',
    read: ([word]) => word !== undefined && parseFlag(word),
  }),
  /** One word alone is taken as a whole line, so that a rule may be given in quotes. */
  rest: (): Argument<readonly string[]> => ({
    kind: 'rest',
    read: (words) => (words.length === 1 ? splitWords(words[0] ?? '') : words),
  }),
};

export const asCode = <Value>(plain: Argument<Value>): Argument<Value> => ({ ...plain, type: 'code' });

/** Whoever gave the command. */
export interface Caller {
  /** Aborts when the caller has gone. */
  readonly signal: AbortSignal;
  /** Sends a notification outside the command's result. Absent where nobody could receive one. */
  readonly notify?: ((method: string, params: object) => void) | undefined;
}

type Arguments = Readonly<Record<string, Argument<unknown>>>;
type ValuesOf<A extends Arguments> = {
  readonly [Name in keyof A]: A[Name] extends Argument<infer Value> ? Value : never;
};

export interface Command<A extends Arguments = Arguments> {
  readonly name: string;
  /** One line. */
  readonly summary: string;
  readonly arguments?: A;
  /** Returns JSON, or nothing. For a bad command it throws an InputError, before it has changed anything. */
  run(values: ValuesOf<A>, caller: Caller): unknown;
}

export const command = <A extends Arguments>(declaration: Command<A>): Command => declaration as Command;

/** The command was valid, but it failed: a `wait` timed out, a store was full. */
export class CommandError extends Error {
  override readonly name = 'CommandError';
  /** The matching response code, such as Store_Full. An operation that does not catch this error responds with it. */
  declare readonly response?: number;

  constructor(message?: string, options?: ErrorOptions & { readonly response?: number | undefined }) {
    super(message, options);
    // Not enumerable, as `cause` is not, so that comparing two errors still compares their messages.
    Object.defineProperty(this, 'response', { value: options?.response });
  }
}

export function usageOf({ name, arguments: all = {} }: Command): string {
  const shapes = Object.entries(all).map(([key, { kind, type }]) => {
    const word = key.toUpperCase();
    return { required: word, optional: `[${word}]`, named: `[${key}=${type === 'flag' ? 1 : '…'}]`, rest: `${word}…` }[
      kind
    ];
  });
  return [name, ...shapes].join(' ');
}
