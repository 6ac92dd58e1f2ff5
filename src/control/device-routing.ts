/** Finds the `device=NAME` that sends a command to another device on the same bus. */
import { splitWords } from '../common/words.ts';
import type { Command } from './command.ts';

/** The words after the command's name, or its arguments by name. */
export type CommandParams = readonly unknown[] | Readonly<Record<string, unknown>>;

export const deviceNamedBy = (word: unknown): string | undefined =>
  typeof word === 'string' ? /^device=(.*)$/is.exec(word)?.[1] : undefined;

function takeFromWords(words: readonly unknown[], isLine: boolean): [device: string, rest: unknown[]] | undefined {
  const all = isLine && words.length === 1 && typeof words[0] === 'string' ? splitWords(words[0]) : words;
  const index = all.findIndex((word) => deviceNamedBy(word) !== undefined);
  const device = deviceNamedBy(all[index]);
  return device === undefined ? undefined : [device, all.toSpliced(index, 1)];
}

/** Undefined if the arguments name no device. A command that has its own argument of that name keeps it. */
export function takeDevice(
  command: Command | undefined,
  params: CommandParams,
): [device: string, rest: CommandParams] | undefined {
  const declared = command?.arguments ?? {};
  if ('device' in declared) return undefined;
  const restName = Object.keys(declared).find((name) => declared[name]?.kind === 'rest');
  if (Array.isArray(params)) return takeFromWords(params, Object.keys(declared).join() === restName);
  const { device, ...others } = params as Readonly<Record<string, unknown>>;
  if (device !== undefined && device !== null) return [String(device), others];
  const inRest = restName === undefined ? undefined : takeFromWords([others[restName]].flat(), true);
  return inRest && [inRest[0], { ...others, [restName ?? '']: inRest[1] }];
}
