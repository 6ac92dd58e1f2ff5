/** Reads `OPERATION EFFECT [SELECTOR…]`. */
import {
  type FaultEffect,
  type FaultHandler,
  InputError,
  operationCodes,
  type PluginDevice,
  parseInteger,
  parseSize,
} from 'mtpsim/plugin';
import {
  foldName,
  joinWords,
  parseParam,
  quote,
  SELECTOR_KEYS,
  type Selector,
  selector,
  splitSetting,
  suggestion,
  withContext,
} from '../../src/internal.ts';
import { effectsOf } from './catalogue.ts';
import { type ObjectSelector, objectSelector } from './object-selector.ts';

export interface Rule {
  readonly text: string;
  /** By the operation and its parameters. */
  readonly selectsRequest: Selector;
  readonly selectsObject: ObjectSelector;
  readonly isWildcard: boolean;
  readonly effect: FaultEffect;
  readonly skip: number;
  readonly times: number;
  readonly chance: number;
  readonly handler: FaultHandler;
}

/** The words of a rule that are not its effect. */
export const SETTINGS: readonly string[] = [...SELECTOR_KEYS, 'size', 'skip', 'times', 'chance', 'at', 'params'];
const EXAMPLE = 'write it like GetObject respond=DeviceBusy times=1';

function parseChance(text: string): number {
  const chance = /^(\d+(\.\d*)?|\.\d+)%?$/.test(text)
    ? Number.parseFloat(text) / (text.endsWith('%') ? 100 : 1)
    : Number.NaN;
  if (!(chance <= 1)) throw new InputError(`${quote(text)} is not a chance; use 0 to 1, or 0% to 100%`);
  return chance;
}

function classifyWords(
  words: readonly string[],
  effects: readonly FaultEffect[],
): {
  effect: FaultEffect;
  value: string | undefined;
  settings: Map<string, string>;
} {
  const settings = new Map<string, string>();
  let chosen: { effect: FaultEffect; value: string | undefined } | undefined;
  for (const [key, value] of words.map(splitSetting)) {
    const effect = effects.find(({ name }) => foldName(name) === foldName(key));
    const setting = SETTINGS.find((name) => name === foldName(key));
    if (effect && chosen)
      throw new InputError(`has two effects, ${chosen.effect.name} and ${effect.name}; write a rule for each`);
    if (effect) chosen = { effect, value };
    else if (!setting)
      throw new InputError(
        `has an unknown word ${quote(key)}${suggestion(key, [...effects.map(({ name }) => name), ...SETTINGS]) || `; ${EXAMPLE}`}`,
      );
    else if (value === undefined || settings.has(setting))
      throw new InputError(`needs one value for ${setting}, as in ${setting}=1`);
    else settings.set(setting, value);
  }
  if (!chosen) throw new InputError(`has no effect; ${EXAMPLE}`);
  return { ...chosen, settings };
}

function prepareEffect(
  { effect, value, settings }: ReturnType<typeof classifyWords>,
  device: PluginDevice,
): FaultHandler {
  const params = withContext(undefined, 'params', () => settings.get('params')?.split(',').map(parseParam) ?? []);
  const offset = settings.get('at');
  const isMisused =
    (effect.value === 'required' && !value) ||
    (effect.value === 'none' && value !== undefined) ||
    (offset !== undefined && !effect.takesOffset) ||
    params.length > (effect.maxParams ?? 0);
  const limit = effect.maxParams ? `, with up to ${effect.maxParams} params` : '';
  if (isMisused) throw new InputError(`write ${effect.usage}${limit}`);
  const bytes = offset === undefined ? undefined : withContext(undefined, 'at', () => parseSize(offset));
  return withContext(undefined, effect.name, () => effect.prepare({ value, params, at: bytes }, device));
}

function requireOperation(code: number | undefined, { name, operations }: FaultEffect): void {
  if (code === undefined || !operations || operations.includes(code)) return;
  throw new InputError(
    `${name} works only with ${operations.map((each) => operationCodes.name(each)).join(', ')} or *`,
  );
}

export function parseRule(words: readonly string[], device: PluginDevice): Rule {
  const [operation, ...rest] = words;
  const text = joinWords(words);
  if (operation === undefined) throw new InputError(`a fault rule names an operation and an effect; ${EXAMPLE}`);
  return withContext(undefined, `fault rule ${quote(text)}:`, () => {
    const code = operation === '*' ? undefined : device.operationCode(operation);
    const classified = withContext(undefined, 'it', () => classifyWords(rest, effectsOf(device)));
    requireOperation(code, classified.effect);
    const setting = (name: string, parse: (text: string) => number): number | undefined => {
      const given = classified.settings.get(name);
      return given === undefined ? undefined : withContext(undefined, name, () => parse(given));
    };
    return {
      text,
      selectsRequest: selector(code, new Map([...classified.settings].filter(([key]) => key !== 'path'))),
      selectsObject: objectSelector(classified.settings),
      isWildcard: code === undefined,
      effect: classified.effect,
      skip: setting('skip', parseInteger) ?? 0,
      times: setting('times', (times) => parseInteger(times, 1)) ?? Number.POSITIVE_INFINITY,
      chance: setting('chance', parseChance) ?? 1,
      handler: prepareEffect(classified, device),
    };
  });
}
