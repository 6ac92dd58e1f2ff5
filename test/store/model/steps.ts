/** A step is chosen before the tree is known, so it names its objects by number. One that makes no sense does nothing. */
import fc from 'fast-check';
import type { Initiator } from '../../../src/index.ts';
import { onHost } from '../support.ts';
import { type Model, storageOf } from './model.ts';

export interface World {
  readonly model: Model;
  /** Holds the storages' folders, `1` and `2`. */
  readonly root: string;
  initiator: Initiator;
  /** The last text that was written. */
  text: string;
  /** Stops the device, calls `meanwhile`, and starts another on the same folders and saved state. */
  restart?(meanwhile?: () => void): Promise<void>;
}

export interface Step<Kind extends string = string> {
  readonly kind: Kind;
  readonly byHost: boolean;
  /** Whether an initiator lists everything before and after it. */
  readonly isObserved: boolean;
  readonly object: number;
  readonly other: number;
  readonly variant: number;
  readonly name: string;
}

const index = fc.noBias(fc.nat(999));

/** A kind that is given twice comes twice as often. */
export const stepOf = <Kind extends string>(kinds: readonly Kind[]): fc.Arbitrary<Step<Kind>> =>
  fc.record({
    kind: fc.noBias(fc.constantFrom(...kinds)),
    byHost: fc.boolean(),
    isObserved: fc.boolean(),
    object: index,
    other: index,
    variant: index,
    name: fc.constantFrom('a', 'b', 'c', 'd'),
  });

/** The step's numbers as paths in the present tree. */
export function resolve(step: Step, world: World) {
  const { model, root, initiator } = world;
  const objects = [...model.keys()].sort();
  const isFolder = (path: string) => model.get(path)?.text === null;
  const pick = <Value>(from: readonly Value[], number: number) => from[number % from.length];
  let { variant } = step;
  // Each text is longer than the last, so that a change shows within one tick of the file system's clock.
  world.text += step.name;
  return {
    ...step,
    ...world,
    ...onHost(root),
    object: pick(objects, step.object),
    other: pick(objects, step.other),
    file: pick(
      objects.filter((path) => !isFolder(path)),
      step.object,
    ),
    into: pick(['1', '2', ...objects.filter(isFolder)], step.other)!,
    find: (path: string) => initiator.find(path.slice(1), storageOf(path)),
    /** Each call chooses independently of those before it. */
    oneOf<const Choice>(...choices: Choice[]) {
      const choice = pick(choices, variant)!;
      variant = Math.floor(variant / choices.length);
      return choice;
    },
  };
}

export type Move = (scene: ReturnType<typeof resolve>) => Promise<unknown>;
