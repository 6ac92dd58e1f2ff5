/** The rule that is being built. The device reads its text as it reads any other rule. */
import type { RequestRecord, TransactionRecord } from 'mtpsim/plugin';
import type { FaultEntry } from '../../../fault/index.ts';
import { act, tell } from '../actions.ts';
import { Cell } from '../observable.ts';
import { paramsText } from '../text.ts';

export interface Draft {
  readonly operation: string;
  readonly effect: string;
  /** What follows the effect's own `=`. */
  readonly value: string;
  readonly settings: Readonly<Record<string, string>>;
  /** Once the user has edited the text itself. */
  readonly text?: string;
}

const ONE_REFUSAL = { effect: 'respond', value: 'DeviceBusy' };

export const draft = new Cell<Draft>({ operation: 'GetObject', ...ONE_REFUSAL, settings: { times: '1' } });

const quoted = (text: string): string => (/[\s"']/.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text);

export function ruleText({ operation, effect, value, settings, text }: Draft): string {
  const words = Object.entries(settings).flatMap(([key, each]) => (each ? `${key}=${quoted(each)}` : []));
  return text ?? [operation, value ? `${effect}=${quoted(value)}` : effect, ...words].join(' ');
}

/** A rule for the next transaction like this one: on the same object, or else with the same parameters. */
export function draftFor({ operation, path, params }: RequestRecord | TransactionRecord): Draft {
  const selectors = path
    ? { path }
    : Object.fromEntries(params.map((value, index) => [`param${index + 1}`, paramsText([value])]));
  return { operation, ...ONE_REFUSAL, settings: { ...selectors, times: '1' } };
}

export async function addRule(text: string): Promise<void> {
  const added = await act<FaultEntry>('fault', { rule: text });
  if (added) tell(`Added the rule ${added.rule}`);
}
