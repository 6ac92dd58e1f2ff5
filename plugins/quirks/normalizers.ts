/** An initiator may send back what a quirk has shown it. These turn that into the standard form. */
import { type Codec, encode, type Normalizer, type QuirkContext } from 'mtpsim/plugin';
import { tryDecode } from '../common/datasets.ts';

export const inTurn =
  (...normalizers: readonly Normalizer[]): Normalizer =>
  (transaction) => {
    for (const normalize of normalizers) normalize(transaction);
  };

/** Alters the dataset that these operations receive. */
export const normalizeDataset =
  <Value>(
    context: QuirkContext,
    codes: readonly number[],
    codec: Codec<Value>,
    alter: (value: Value) => Value,
  ): Normalizer =>
  (transaction) => {
    const value = codes.includes(transaction.code) ? tryDecode(codec, transaction.data) : undefined;
    if (value === undefined) return;
    // Compared after encoding both, since one value can have several encodings.
    const altered = encode(codec, alter(value));
    if (Buffer.compare(altered, encode(codec, value)) === 0) return;
    transaction.data = altered;
    context.mark(transaction);
  };
