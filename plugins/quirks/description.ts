import type { Quirk } from 'mtpsim/plugin';
import type { QuirkName } from '../../src/internal.ts';

export interface QuirkDescription {
  /** The type lists the built-in names. A plug-in's quirk has its own, so compare that as a `string`. */
  readonly name: QuirkName;
  readonly summary: string;
  readonly seenOn: readonly string[];
  readonly usbOnly: boolean;
  readonly overwritesFiles?: true;
}

/** A quirk as the `quirks` command lists it. */
export interface QuirkEntry extends QuirkDescription {
  readonly on: boolean;
}

export const describeQuirk = ({
  name,
  summary,
  seenOn = [],
  usbOnly = false,
  overwritesFiles,
}: Quirk): QuirkDescription => ({
  name: name as QuirkName,
  summary,
  seenOn,
  usbOnly,
  ...(overwritesFiles && { overwritesFiles }),
});

export const byName = (left: QuirkDescription, right: QuirkDescription): number => (left.name < right.name ? -1 : 1);
