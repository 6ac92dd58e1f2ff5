/**
 * Reads quirks' names. Files and options are read before any plug-in runs, so a name that is not built in may still be
 * a plug-in's. It is kept with its place, and src/device/quirks.ts checks it once the plug-ins are set up.
 */
import { at, InputError, type Place } from '../common/errors.ts';
import { foldName, quote, suggestion } from '../common/text.ts';
import { QUIRK_NAMES } from './quirk-index.ts';

export type QuirkName = (typeof QUIRK_NAMES)[number];

/** A quirk's name as the user wrote it, with what an error message needs to point at it. */
export interface QuirkReference {
  readonly name: string;
  /** The option, key or element that holds the name. */
  readonly subject: string;
  readonly place?: Place | undefined;
}

/** Returns the name to put in the profile. */
export type QuirkResolver = (reference: QuirkReference) => string;

export const matchQuirk = <Name extends string>(text: string, names: readonly Name[]): Name | undefined => {
  const folded = foldName(text);
  return names.find((name) => foldName(name) === folded);
};

export function findQuirk<Name extends string>(text: string, names: readonly Name[]): Name {
  const name = matchQuirk(text, names);
  if (name) return name;
  throw new InputError(`${quote(text)} is unknown${suggestion(text, names) || '; `mtpsim quirks` lists them'}`);
}

/** Knows only the built-in quirks. */
export function parseQuirk(text: string): QuirkName {
  return findQuirk(text, QUIRK_NAMES);
}

/** Throws an InputError, with the reference's place, unless the quirk is built in or one of `added`. */
export const requireQuirk = ({ name, subject, place }: QuirkReference, added: readonly string[] = []): string =>
  at(place, subject, () => findQuirk(name, [...QUIRK_NAMES, ...added]));

/** The first reference to each name that is not built in, by its folded name. */
export type UnresolvedQuirks = Map<string, QuirkReference>;

/** A resolver that accepts any name, and adds those that are not built in to `unresolved`. */
export const deferUnknown =
  (unresolved: UnresolvedQuirks): QuirkResolver =>
  (reference) => {
    const key = foldName(reference.name);
    const known = matchQuirk(reference.name, QUIRK_NAMES) ?? unresolved.get(key)?.name;
    if (known === undefined) unresolved.set(key, reference);
    return known ?? reference.name;
  };
