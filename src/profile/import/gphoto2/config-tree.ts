/**
 * `gphoto2 --list-all-config`. Its values are display text, apart from the device's names under /main/status and the
 * raw properties under /main/other.
 */

import { asInteger, DataType, fitValue, type PropertyValue } from '../../../protocol/data-types.ts';
import type { DevicePropDesc } from '../../../protocol/datasets.ts';
import { type Form, NO_FORM } from '../../../protocol/forms.ts';
import { standardDeviceProperties } from '../../../protocol/standard-properties.ts';
import type { DumpedIdentity } from '../dump.ts';
import { blocksIn } from '../limits.ts';
import { found, hexNumber, printedString } from '../printed.ts';

export interface ConfigTree {
  readonly identity: DumpedIdentity;
  readonly properties: (DevicePropDesc | number)[];
}

const field = (record: string | undefined, name: string): string | undefined =>
  found(record, new RegExp(`^[ \\t]*${name}: ?(.*)$`, 'm'), printedString);

const INTEGER_TYPES = [DataType.UINT16, DataType.INT16, DataType.UINT32, DataType.INT32, DataType.INT64];
const MAX_ENUMERATED_VALUES = 0xffff;

function holds(type: number, text: string): boolean {
  if (type === DataType.STR) return true;
  return /^-?\d{1,18} ?$/.test(text) && fitValue(type, BigInt(text)) === asInteger(type, BigInt(text));
}

/** The tree gives no data types, so it is the standard one, or else the first that holds every value. */
function readProperty(code: number, record: string): DevicePropDesc | number {
  const current = field(record, 'Current');
  if (current === undefined) return code;
  const choices = Array.from(record.matchAll(/^[ \t]*Choice: \d+ (.*)$/gm), ([, choice = '']) => printedString(choice));
  const range = ['Bottom', 'Top', 'Step'].flatMap((name) => field(record, name) ?? []);
  const standard = standardDeviceProperties.get(code);
  const type =
    [standard?.type ?? [], INTEGER_TYPES]
      .flat()
      .find((each) => [current, ...choices, ...range].every((text) => holds(each, text))) ?? DataType.STR;
  const value = (text: string): PropertyValue => (type === DataType.STR ? text : asInteger(type, BigInt(text)));

  const [min, max, step] = range.map(value);
  let form: Form = NO_FORM;
  if (choices.length > 0) form = { kind: 'enumeration', values: choices.slice(0, MAX_ENUMERATED_VALUES).map(value) };
  else if (min !== undefined && max !== undefined && step !== undefined) form = { kind: 'range', min, max, step };
  const writable = (field(record, 'Readonly')?.trim() ?? (standard?.readOnly ? '1' : '0')) === '0';
  return { code, type, writable, defaultValue: value(current), currentValue: value(current), form };
}

export function readConfigTree(text: string): ConfigTree | undefined {
  const records = new Map<string, string>();
  for (const { head, body } of blocksIn(text, /^[ \t]*\/main\/(\w+\/.*)$/gm)) {
    const path = head[1]?.trim() ?? '';
    // A bare list of paths often comes before the records.
    if (!records.get(path)?.trim()) records.set(path, body.split(/^[ \t]*END\b/m, 1)[0] ?? '');
  }
  if (records.size === 0) return undefined;

  const current = (...paths: string[]): string | undefined =>
    paths.map((path) => field(records.get(path), 'Current')).find(Boolean);
  return {
    identity: {
      manufacturer: current('status/manufacturer'),
      model: current('status/cameramodel', 'status/model', 'settings/model'),
      deviceVersion: current('status/deviceversion', 'status/firmwarerevision'),
      serialNumber: current('status/serialnumber'),
      extensionDescription: current('status/vendorextension')?.replace(/^None$/, ''),
    },
    properties: [...records].flatMap(
      ([path, record]) =>
        found(path, /^other\/([\da-f]{4})$/, (digits) => readProperty(hexNumber(digits), record)) ?? [],
    ),
  };
}
