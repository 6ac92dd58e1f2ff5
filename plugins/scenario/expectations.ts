import { createHash } from 'node:crypto';
import type { Check, PluginDevice } from 'mtpsim/plugin';
import { messageOf, quote, type ScenarioExpectation, withContext } from '../../src/internal.ts';
import { isMatch, parseMatch } from './matching.ts';

type Of<Key extends string> = Extract<ScenarioExpectation, Record<Key, unknown>>;

const PIECE_SIZE = 8 * 1024 * 1024;

const verdict = (name: string, problem: string | undefined): Check => ({
  group: 'scenario',
  name,
  status: problem ? 'failed' : 'passed',
  message: problem,
});
const times = (count: number): string => (count === 1 ? 'once' : `${count} times`);

function wanted({ min, max }: Of<'match'>): string {
  if (max === 0) return 'never';
  if (min === max) return `exactly ${times(min)}`;
  if (max === Number.POSITIVE_INFINITY) return `at least ${times(min)}`;
  return min === 0 ? `at most ${times(max)}` : `${min} to ${max} times`;
}

/** Counts as transactions go by, so a long run costs no memory. */
function expectTransactions(expectation: Of<'match'>, device: PluginDevice): () => Check {
  const { match, after, min, max } = expectation;
  const [counted, gate] = [parseMatch(match, device, true), after && parseMatch(after, device, true)];
  let isCounting = !gate;
  let count = 0;
  device.on('transaction', (record) => {
    if (isCounting && isMatch(counted, record)) count++;
    isCounting ||= gate !== undefined && isMatch(gate, record);
  });
  const name = `line ${match.place.line}: ${match.text} ${wanted(expectation)}${after ? ` after ${after.text}` : ''}`;
  const seen = (): string => (isCounting ? `it happened ${times(count)}` : `${after?.text} never happened`);
  return () => verdict(name, count < min || count > max ? seen() : undefined);
}

async function digestOf(device: PluginDevice, path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  for (let offset = 0; offset < size; offset += PIECE_SIZE) {
    hash.update(
      ((await device.command('cat', { path, offset, length: PIECE_SIZE })) as { base64: string }).base64,
      'base64',
    );
  }
  return hash.digest('hex');
}

async function problemWithFile(
  { file: { text: path }, exists, size, text, sha256 }: Of<'file'>,
  device: PluginDevice,
): Promise<string | undefined> {
  const actual = device.object(path)?.size;
  if (actual === undefined) return exists ? 'it does not exist' : undefined;
  if (!exists) return 'it exists';
  if (size !== undefined && actual !== size) return `it has ${actual} bytes, not ${size}`;
  if (text === undefined && sha256 === undefined) return undefined;
  const digest = await digestOf(device, path, actual);
  if (text !== undefined && digest !== createHash('sha256').update(text).digest('hex'))
    return `its ${actual} bytes are not ${quote(text)}`;
  return sha256 !== undefined && digest !== sha256 ? `its SHA-256 is ${digest}` : undefined;
}

export function expecting(expectation: ScenarioExpectation, device: PluginDevice): () => Check | Promise<Check> {
  if ('match' in expectation) return expectTransactions(expectation, device);
  const { file, exists } = expectation;
  // A path that no store could hold is a mistake in the file, and would pass as one that does not exist.
  withContext(file.place, 'file:', () => device.object(file.text));
  const name = `line ${file.place.line}: the file ${file.text} ${exists ? 'is as described' : 'does not exist'}`;
  return async () => verdict(name, await problemWithFile(expectation, device).catch(messageOf));
}
