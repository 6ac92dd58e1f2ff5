/** The formats as XML. Each run of properties that several formats have in common becomes a <PropertySet>. */
import { formatCodes, objectPropertyCodes } from '../../../protocol/codes.ts';
import type { ObjectPropDesc } from '../../../protocol/datasets.ts';
import type { FormatProfile } from '../../profile.ts';
import { element, group, type Lines } from './markup.ts';
import { writeObjectProperty } from './properties.ts';

type Run = readonly ObjectPropDesc[];

const writeRun = (run: Run): Lines => run.flatMap((each) => writeObjectProperty(each));
const keyOf = (run: Run): string => writeRun(run).join('\n');

/** Cuts each format's list wherever the formats that share its properties change. The order is kept. */
function splitIntoRuns(formats: readonly FormatProfile[]): Run[][] {
  const keys = formats.map(({ properties }) => properties.map((property) => keyOf([property])));
  const sharers = new Map<string, string>();
  for (const [index, list] of keys.entries())
    for (const key of new Set(list)) sharers.set(key, `${sharers.get(key) ?? ''} ${index}`);

  return formats.map(({ properties }, index) => {
    // A code that comes twice survives only within one set, since a later set replaces what an earlier one said.
    if (new Set(properties.map(({ code }) => code)).size < properties.length) return [properties];
    const sharedBy = keys[index]?.map((key) => sharers.get(key)) ?? [];
    const starts = [...sharedBy.keys()].filter((at) => sharedBy[at] !== sharedBy[at - 1]);
    return starts.map((start, at) => properties.slice(start, starts[at + 1]));
  });
}

class PropertySets {
  readonly lines: string[] = [];
  readonly #names = new Map<string, string>();
  readonly #uses = new Map<string, number>();

  /** Writes the set on its first use, and names it after its first property. */
  nameOf(run: Run, isCommon: boolean): string {
    const key = keyOf(run);
    const known = this.#names.get(key);
    if (known) return known;
    const first = objectPropertyCodes.name(run[0]?.code ?? 0);
    const stem = isCommon ? 'common' : run.length > 1 ? `${first}-etc` : first;
    const uses = (this.#uses.get(stem) ?? 0) + 1;
    const name = uses > 1 ? `${stem}-${uses}` : stem;
    this.#uses.set(stem, uses);
    this.#names.set(key, name);
    for (const line of group('PropertySet', { name }, writeRun(run))) this.lines.push(line);
    return name;
  }
}

export function writeFormats(formats: readonly FormatProfile[]): { sets: Lines; formats: Lines } {
  const runs = splitIntoRuns(formats);
  const counts = new Map<string, number>();
  for (const key of runs.flat().map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const countOf = (run: Run): number => counts.get(keyOf(run)) ?? 0;

  const sets = new PropertySets();
  const lines = formats.flatMap(({ code, playback, interdependencies }, index) => {
    const own = runs[index] ?? [];
    // A format's own properties follow its sets, so everything before the last shared run must be a set too.
    const shared = own.splice(0, own.findLastIndex((run) => countOf(run) > 1) + 1);
    const names = shared.map((run) => sets.nameOf(run, countOf(run) === formats.length));
    const attributes = {
      code: formatCodes.name(code),
      playback: playback ? undefined : 0,
      properties: names.join(' ') || undefined,
    };
    const groups = interdependencies.flatMap((each) => element('Interdependency', {}, writeRun(each)));
    return element('Format', attributes, [...writeRun(own.flat()), ...groups]);
  });
  return { sets: sets.lines, formats: group('Formats', {}, lines) };
}
