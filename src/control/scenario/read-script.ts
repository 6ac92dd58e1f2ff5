import { parseDuration } from '../../common/duration.ts';
import { InputError } from '../../common/errors.ts';
import { parseFlag, parseInteger, parseSize } from '../../common/parse.ts';
import { quote } from '../../common/text.ts';
import type { Expectation, Line, Script, Step, Trigger } from './scenario.ts';
import type { YamlValue } from './yaml.ts';

function lineOf(value: YamlValue): Line {
  if (value.text.trim() === '') throw value.error('is empty');
  return { text: value.text.trim(), place: value.place };
}

function parseMoment(text: string): Trigger['at'] {
  const word = text.trim().toLowerCase();
  if (word === 'request' || word === 'response') return word;
  if (!/^\d/.test(word))
    throw new InputError(`${quote(text)} is no moment; use request, response, a size such as 1MiB, or 50%`);
  if (!word.endsWith('%')) return { bytes: parseSize(text) };
  const share = Number(word.slice(0, -1)) / 100;
  if (!(share <= 1)) throw new InputError(`${quote(text)} is not a share; use 0% to 100%`);
  return { share };
}

function readAction(action: YamlValue): Line | number {
  const [, time] = /^sleep\b\s*(.*)/is.exec(action.text.trim()) ?? [];
  return time === undefined ? lineOf(action) : action.read(() => parseDuration(time));
}

/** A command alone is a step at the start. */
function readStep(step: YamlValue): Step {
  if (step.isText) return { place: step.place, trigger: undefined, actions: [readAction(step)] };
  const { on, nth, at, after, do: commands, device } = step.fields(['on', 'nth', 'at', 'after', 'do', 'device']);
  if (!commands?.items.length) throw new InputError('this step does nothing; add do: COMMAND', step.place);
  if (on?.items.length === 0) throw on.error('is empty; name an operation');
  const stray = on ? undefined : (nth ?? at);
  if (stray) throw stray.error('needs a transaction to count; add on: OPERATION');
  return {
    place: step.place,
    device: device && lineOf(device),
    trigger: on && {
      matches: on.items.map(lineOf),
      nth: nth?.read((text) => parseInteger(text, 1)) ?? 1,
      at: at?.read(parseMoment) ?? 'request',
    },
    actions: [...(after ? [after.read(parseDuration)] : []), ...commands.items.map(readAction)],
  };
}

function parseSha256(text: string): string {
  if (!/^[\da-f]{64}$/i.test(text.trim())) throw new InputError(`${quote(text)} is not 64 hex digits`);
  return text.trim().toLowerCase();
}

function readFileExpectation(expectation: YamlValue): Expectation {
  const { file, exists, size, text, sha256, device } = expectation.fields([
    'file',
    'exists',
    'size',
    'text',
    'sha256',
    'device',
  ]);
  const isThere = exists?.read(parseFlag) ?? true;
  const content = size ?? text ?? sha256;
  if (content && !isThere) throw content.error('makes no sense for a file that must not exist');
  return {
    file: lineOf(file ?? expectation),
    device: device && lineOf(device),
    exists: isThere,
    size: size?.read(parseSize),
    text: text?.text,
    sha256: sha256?.read(parseSha256),
  };
}

/** A line alone must match at least once. */
function readExpectation(expectation: YamlValue): Expectation {
  if (expectation.isText)
    return { match: lineOf(expectation), min: 1, max: Number.POSITIVE_INFINITY, after: undefined };
  if (expectation.entries.some(([key]) => key.text.toLowerCase() === 'file')) return readFileExpectation(expectation);
  const fields = expectation.fields(['transaction', 'times', 'min', 'max', 'after', 'file', 'device']);
  if (!fields.transaction)
    throw new InputError('an expectation needs transaction: OPERATION, or file: PATH', expectation.place);
  if (fields.times && (fields.min ?? fields.max))
    throw fields.times.error('is exact, so it goes with neither min nor max');
  const [times, statedMin, statedMax] = [fields.times, fields.min, fields.max].map((count) =>
    count?.read(parseInteger),
  );
  const min = times ?? statedMin ?? (statedMax === undefined ? 1 : 0);
  const max = times ?? statedMax ?? Number.POSITIVE_INFINITY;
  if (min > max) throw new InputError('min is more than max, so this can never hold', expectation.place);
  return {
    match: lineOf(fields.transaction),
    min,
    max,
    after: fields.after && lineOf(fields.after),
    device: fields.device && lineOf(fields.device),
  };
}

export const readScript = (steps: YamlValue | undefined, expectations: YamlValue | undefined): Script => ({
  steps: steps?.items.map(readStep) ?? [],
  expectations: expectations?.items.map(readExpectation) ?? [],
});
