import fc from 'fast-check';
import { expect } from 'vitest';

/** For properties that cost `times` as much as a plain one. */
export const costly = (times: number) => ({ numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / times) });

/** Numbers at which lengths, counts and codes change their meaning. */
const EDGES = [0, 1, 2, 7, 8, 11, 12, 13, 0x7f, 0xff, 0x200, 0xffff, 0x10001, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
export const edge = fc.constantFrom(...EDGES);

const place = fc.noBias(fc.nat(2 ** 30));

/** At a place, so many units give way to others. */
type Splice<Units> = readonly [at: number, cut: number, added: Units];

const fieldOf = (value: number, size: number, isBigEndian: boolean) => {
  const field = Buffer.from(Uint32Array.of(value).buffer).subarray(0, size);
  return isBigEndian ? field.reverse() : field;
};

const byteSplice: fc.Arbitrary<Splice<Uint8Array>> = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .tuple(place, edge, fc.constantFrom(1, 2, 4), fc.boolean())
      .map(([at, value, size, isBigEndian]) => [at, size, fieldOf(value, size, isBigEndian)] as const),
  },
  { weight: 2, arbitrary: fc.tuple(place, fc.constant(1), fc.uint8Array({ minLength: 1, maxLength: 1 })) },
  { weight: 1, arbitrary: fc.tuple(place, fc.constantFrom(0, 1, 4, 2 ** 30), fc.uint8Array({ maxLength: 8 })) },
);

/** Harm that can be done to any bytes, so that it can be chosen before they are known. */
export const byteDamage = fc.array(byteSplice, { minLength: 1, maxLength: 3 });

export const damageBytes = (sample: Uint8Array, splices: readonly Splice<Uint8Array>[]) =>
  splices.reduce((now, [at, cut, added]) => {
    const start = at % (now.length + 1);
    return Buffer.concat([now.subarray(0, start), added, now.subarray(start + cut)]);
  }, Buffer.from(sample));

export const splinter = fc.oneof(
  fc.constantFrom(...'\n\r\t\x1b\u2028"\'\\=;#[]{}<>/&?!:@*|%,- ', '<![CDATA[', '<!--', '<!DOCTYPE ', '&#0;', '..'),
  fc.constantFrom('__proto__', 'constructor', '<toString/>', '<__proto__/>', "\n'null'=", '<?a?>', '<!a>', '</>'),
  fc.constantFrom('-1', '0', '0x', '1e9', '4294967296', '9'.repeat(30), 'x'.repeat(300), '\ud800', '\n---\n', ' *a'),
  fc.string({ unit: 'binary', maxLength: 3 }),
);

export const damagedText = (text: string) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(8), splinter), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((now, [at, cut, added]) => now.slice(0, at) + added + now.slice(at + cut), text));

const oddValue = fc.oneof(
  edge,
  splinter,
  fc.constantFrom(-1, 0.5, 2 ** 53, null, undefined),
  fc.jsonValue({ maxDepth: 1 }),
);

/** A value somewhere in a tree of JSON, and what takes its place. */
export const jsonDamage = fc.tuple(place, oddValue);

export function damageJson<Tree>(sample: Tree, [at, value]: readonly [number, unknown]): Tree {
  const tree = structuredClone(sample);
  const slotsOf = (node) =>
    node && typeof node === 'object' ? Object.keys(node).flatMap((key) => [[node, key], ...slotsOf(node[key])]) : [];
  const slots = slotsOf(tree);
  const [node, key] = slots[at % slots.length];
  node[key] = value;
  return tree;
}

/** The device reports a bug of its own, or of a built-in plug-in, as a warning and carries on. */
export const expectNoBugs = (warnings: readonly string[]) =>
  expect(warnings.filter((text) => /failed on the host|plug-in .* failed|\n\s+at /.test(text))).toEqual([]);
