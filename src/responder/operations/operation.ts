/** An operation is declared once. Dispatch, parameter checks, data phases, the trace and the manual follow from that. */

import { NO_BYTES } from '../../protocol/bytes.ts';
import { type Codec, encode, hex32, named, uint32 } from '../../protocol/codec.ts';
import { devicePropertyCodes, formatCodes, objectPropertyCodes, Response } from '../../protocol/codes.ts';
import { MalformedError, MtpError } from '../../protocol/errors.ts';
import { type ByteStream, collect, type Data, toStream } from '../../protocol/messages.ts';
import type { PluginSession, PluginTransaction } from '../hooks/plugin-types.ts';
import type { Reply } from '../pipeline/reply.ts';
import { decodeReceived, MAX_DATASET_SIZE, pastLimit, TooManyValuesError } from './received-dataset.ts';

/** The kinds of parameter. They differ only in how a trace shows them. */
export const param = {
  number: uint32,
  handle: { ...uint32, view: (handle) => (handle === 0xffff_ffff ? hex32.view(handle) : handle) },
  storage: hex32,
  flags: hex32,
  format: named(formatCodes, uint32),
  objectProperty: named(objectPropertyCodes, uint32),
  deviceProperty: named(devicePropertyCodes, uint32),
} as const satisfies Record<string, Codec<number>>;

/** A data phase of bytes that pass through as they are. */
export const BYTES: unique symbol = Symbol.for('mtpsim.bytes');

/** The context that every operation gets. Built-in operations get a wider one, which is `Given` below. */
export interface OperationContext {
  readonly transaction: PluginTransaction;
  /** Aborts when the initiator cancels or the link ends. */
  readonly signal: AbortSignal;
  /** Where no session is open, reading this fails the operation with Session_Not_Open. */
  readonly session: PluginSession;
  /** Tells the device's user what a response code cannot say. */
  warn(message: string): void;
}

type Params<Name extends string> = Readonly<Record<Name, number>>;

/** What a data phase holds. A property's value has the type of the property that the parameters name. */
export type Layout<Name extends string = string, Given = OperationContext> =
  typeof BYTES | Codec<unknown> | ((params: Params<Name>, context: Given) => Codec<unknown>);

type Held<L> =
  L extends Codec<infer Value> ? Value : L extends (...args: never[]) => Codec<infer Value> ? Value : never;
type Received<L> = L extends typeof BYTES ? ByteStream : Held<L>;
// biome-ignore lint/suspicious/noConfusingVoidType: a handler with nothing to say need not return
type ResponseParams = readonly number[] | void;
type Result<L> = [L] extends [undefined] ? ResponseParams : L extends typeof BYTES ? Data : Held<L> | ByteStream;

export interface OperationDeclaration<
  Name extends string,
  In extends Layout<Name, Given> | undefined,
  Out extends Layout<Name, Given> | undefined,
  Given = OperationContext,
> {
  /** In order. Missing ones are 0, and a further one that is not 0 gets Parameter_Not_Supported. */
  readonly params?: Readonly<Record<Name, Codec<number>>>;
  readonly receives?: In;
  /** The response to a received dataset that does not have its layout. Default: Invalid_Dataset. */
  readonly malformed?: number;
  readonly sends?: Out;
  /** The response parameters of an operation that also sends data. */
  readonly answers?: (sent: Data) => readonly number[];
  readonly needsSession?: false;
  /** Returns what it sends, or else its response parameters. It fails by throwing an MtpError. */
  run(params: Params<Name>, context: Given, received: Received<In>): Result<Out> | Promise<Result<Out>>;
}

export interface OperationDefinition<Given = OperationContext> {
  readonly code: number;
  readonly params: Readonly<Record<string, Codec<number>>>;
  readonly receives: Layout<string, Given> | undefined;
  readonly sends: Layout<string, Given> | undefined;
  readonly needsSession: boolean;
  perform(context: Given): Promise<Reply>;
}

export function nameParams(names: readonly string[], values: readonly number[]): Params<string> {
  const params: Record<string, number> = {};
  for (const [index, name] of names.entries()) params[name] = values[index] ?? 0;
  return params;
}

export const codecOf = <Given>(
  layout: Exclude<Layout<string, Given>, typeof BYTES>,
  params: Params<string>,
  context: Given,
): Codec<unknown> => (typeof layout === 'function' ? layout(params, context) : layout);

async function receiveDataset(
  codec: Codec<unknown>,
  data: Data,
  malformed: number,
  context: OperationContext,
): Promise<unknown> {
  const bytes = await collect(data, MAX_DATASET_SIZE);
  try {
    if (bytes) return decodeReceived(codec, bytes);
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    if (error instanceof TooManyValuesError) throw pastLimit(context, malformed, error.message);
  }
  throw new MtpError(malformed);
}

const isStream = (value: unknown): value is ByteStream =>
  typeof value === 'object' && value !== null && 'chunks' in value;

function define<
  Name extends string,
  In extends Layout<Name, Given> | undefined,
  Out extends Layout<Name, Given> | undefined,
  Given extends OperationContext,
>(code: number, declaration: OperationDeclaration<Name, In, Out, Given>): OperationDefinition<Given> {
  const { params: kinds = {}, malformed = Response.InvalidDataset, needsSession = true, answers } = declaration;
  const receives = declaration.receives as Layout<string, Given> | undefined;
  const sends = declaration.sends as Layout<string, Given> | undefined;
  const names = Object.keys(kinds);

  async function perform(context: Given): Promise<Reply> {
    const { params: values, data = NO_BYTES } = context.transaction;
    if (values.some((value, index) => value !== 0 && index >= names.length))
      throw new MtpError(Response.ParameterNotSupported);
    const params = nameParams(names, values);

    let received: unknown;
    if (receives === BYTES) received = toStream(data);
    else if (receives) received = await receiveDataset(codecOf(receives, params, context), data, malformed, context);

    const result: unknown = await declaration.run(params, context, received as Received<In>);
    if (!sends) return { code: Response.OK, params: result as readonly number[] | undefined };
    // A dataset too large to build in memory may be given as a stream, already encoded.
    const sent =
      sends === BYTES || isStream(result) ? (result as Data) : encode(codecOf(sends, params, context), result);
    return { code: Response.OK, params: answers?.(sent), data: sent };
  }

  return { code, params: kinds, receives, sends, needsSession, perform };
}

/** The function that declares an operation, for those that work with this context. */
export const declaringFor = <Given extends OperationContext>(): (<
  Name extends string = never,
  const In extends Layout<Name, Given> | undefined = undefined,
  const Out extends Layout<Name, Given> | undefined = undefined,
>(
  code: number,
  declaration: OperationDeclaration<Name, In, Out, Given>,
) => OperationDefinition<Given>) => define;
