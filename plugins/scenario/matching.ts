import { InputError, type PluginDevice } from 'mtpsim/plugin';
import {
  quote,
  type ScenarioLine,
  SELECTOR_KEYS,
  type Selector,
  selector,
  splitSetting,
  splitWords,
  suggestion,
  withContext,
} from '../../src/internal.ts';

export interface Match {
  readonly selects: Selector;
  readonly response: number | undefined;
}

/** Reads `OPERATION [SELECTOR…]`, where a transaction that is over can also be chosen by `response=`. */
export const parseMatch = ({ text, place }: ScenarioLine, device: PluginDevice, isOver: boolean): Match =>
  withContext(place, `${quote(text)}:`, () => {
    const [operation = '', ...words] = splitWords(text);
    const keys: readonly string[] = [...SELECTOR_KEYS, 'response'];
    const settings = new Map<string, string>();
    for (const [key, value] of words.map(splitSetting)) {
      if (!keys.includes(key.toLowerCase()) || value === undefined)
        throw new InputError(`${quote(key)} is not a selector with a value${suggestion(key, keys)}`);
      settings.set(key.toLowerCase(), value);
    }
    const response = settings.get('response');
    if (response !== undefined && !isOver)
      throw new InputError('the response is not known yet at that moment; add at: response');
    return {
      selects: selector(operation === '*' ? undefined : device.operationCode(operation), settings),
      response: response === undefined ? undefined : withContext(undefined, 'it', () => device.responseCode(response)),
    };
  });

export const isMatch = (
  { selects, response }: Match,
  record: Parameters<Selector>[0] & { readonly responseCode: number | null },
): boolean => selects(record) && (response === undefined || response === record.responseCode);
