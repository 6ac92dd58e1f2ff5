/** A dataset is held in memory, so its size and its decoded size are bounded. Object content is always streamed. */
import { Allowance } from '../../common/allowance.ts';
import { Reader } from '../../protocol/bytes.ts';
import { type Codec, readWhole } from '../../protocol/codec.ts';
import { MalformedError, MtpError } from '../../protocol/errors.ts';

export const MAX_DATASET_SIZE = 32 * 1024 * 1024;

/**
 * Counts fields and array elements, other than bytes. Each takes up to 50 bytes of heap for as little as one on the
 * wire. The limit allows a property list of 250,000 entries, or a long string of the usual maximum length.
 */
export const MAX_DATASET_VALUES = 1_250_000;

/** Bounds the array values that one transaction sets. Decoded, they take several times their size in the heap. */
export const MAX_STORED_ARRAYS_SIZE = 8 * 1024 * 1024;

export const MAX_REFERENCES = 250_000;

export class TooManyValuesError extends MalformedError {}

export function decodeReceived<Value>(codec: Codec<Value>, bytes: Uint8Array, { lenient = false } = {}): Value {
  const refusal = (): Error => new TooManyValuesError(`a dataset holds up to ${MAX_DATASET_VALUES} values`);
  return readWhole(codec, new Reader(bytes, lenient, new Allowance(MAX_DATASET_VALUES, refusal)));
}

/** No layout gives more than two values for a byte, so a dataset of ordinary size need not be read. */
export function hasTooManyValues(codec: Codec<unknown>, bytes: Uint8Array): boolean {
  try {
    if (2 * bytes.length > MAX_DATASET_VALUES) decodeReceived(codec, bytes, { lenient: true });
    return false;
  } catch (error) {
    return error instanceof TooManyValuesError;
  }
}

/** The answer to a request that is past one of MtpSim's limits. A response code cannot say that, so a warning does. */
export function pastLimit(
  context: { readonly transaction: { readonly operation: string }; warn(message: string): void },
  response: number,
  cause: string,
): MtpError {
  context.warn(`${context.transaction.operation} is refused: ${cause}`);
  return new MtpError(response);
}
