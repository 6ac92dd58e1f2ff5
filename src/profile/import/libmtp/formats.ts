/** The section of formats and their object properties. */

import { replace } from '../../../common/long-text.ts';
import { hex } from '../../../common/text.ts';
import { encode } from '../../../protocol/codec.ts';
import { formatCodes, Operation, objectPropertyCodes, Response } from '../../../protocol/codes.ts';
import { DataType, dataTypeCodes, elementType, isArrayType, type PropertyValue } from '../../../protocol/data-types.ts';
import { ObjectPropDesc } from '../../../protocol/datasets.ts';
import { type Form, NO_FORM } from '../../../protocol/forms.ts';
import type { FixedReply } from '../../profile.ts';
import { DEFAULT_MAX_LENGTH, impliedObjectProperty } from '../../xml/read/properties.ts';
import { isUsablePattern } from '../../xml/write/properties.ts';
import type { DumpedFormat } from '../dump.ts';
import { blocksIn } from '../limits.ts';
import { found, hexNumber, printedInteger, printedString } from '../printed.ts';

const ARRAY = 0x4000;
const MAX_ARRAY_LIMIT = 256;
/** Enough for a range's three arrays. */
const MAX_ARRAY_ELEMENTS_IN_FORM = 3 * MAX_ARRAY_LIMIT;
const MAX_ENUMERATED_VALUES = 0xffff;

/** A code that MTP gives to no data type. libmtp does not print which one the device sent. */
const UNKNOWN_TYPE = 0x00ff;

/** Matched with all white space taken out, as a line may have been wrapped anywhere, even within a number. */
const DESCRIPTION =
  /(?<array>arrayof)?(?<type>U?INT(?:8|16|32|64|128)|STRING|UNDEFINED|UNKNOWN)datatype(?<form>.*?)(?<access>GET\/SET|READONLY)(?:GROUP0x(?<group>[\da-f]{1,8}))?/;

/** Of an array in a form, libmtp prints only the first member of its C struct, which is the length. */
function readValues(type: number, printed: readonly string[]): PropertyValue[] | undefined {
  if (!isArrayType(type)) return printed.map((digits) => printedInteger(type, digits));
  const lengths = printed.map(Number);
  if (lengths.some((length) => length < 0 || length > MAX_ARRAY_LIMIT)) return undefined;
  if (lengths.reduce((total, length) => total + length, 0) > MAX_ARRAY_ELEMENTS_IN_FORM) return undefined;
  const zero = printedInteger(elementType(type), '0');
  return lengths.map((length) => (type === DataType.AUINT8 ? new Uint8Array(length) : Array(length).fill(zero)));
}

function readStringForm(form: string, line: string): Form {
  if (form.startsWith('DATETIME')) return { kind: 'dateTime' };
  if (form.startsWith('LONGSTRING')) return { kind: 'longString', maxLength: DEFAULT_MAX_LENGTH };
  if (!form.startsWith('REGULAR')) return NO_FORM;
  const pattern = found(replace(line, /\s*\n\s*/g, ''), /FORM ?\((.*)\) ?(?:GET\/SET|READ ?ONLY)/, printedString) ?? '';
  return { kind: 'regularExpression', pattern: isUsablePattern(pattern) ? pattern : '' };
}

function readNumberForm(form: string, code: number, type: number): Form {
  if (form.startsWith('bytearray')) return { kind: 'byteArray', maxLength: DEFAULT_MAX_LENGTH };
  const isLimited = /^(range|enumeration):/.test(form) && dataTypeCodes.has(type) && type !== DataType.UNDEF;
  const values = isLimited ? readValues(type, form.match(/-?\d{1,20}/g) ?? []) : undefined;
  if (values && form.startsWith('enumeration'))
    return { kind: 'enumeration', values: values.slice(0, MAX_ENUMERATED_VALUES) };
  const [min, max, step] = values ?? [];
  if (min !== undefined && max !== undefined && step !== undefined) return { kind: 'range', min, max, step };
  // libmtp has no words for a long string, and calls it any value.
  const standard = impliedObjectProperty(code, type).form;
  return standard.kind === 'longString' ? standard : NO_FORM;
}

interface Described {
  readonly description: ObjectPropDesc;
  /** The type code, where it is none that a profile can hold. */
  readonly oddType?: number | undefined;
}

function readDescription(code: number, line: string): Described | undefined {
  const { array, type: name, form = '', access, group } = DESCRIPTION.exec(replace(line, /\s+/g, ''))?.groups ?? {};
  if (!name) return undefined;
  const scalar = { STRING: DataType.STR, UNDEFINED: DataType.UNDEF }[name] ?? dataTypeCodes.find(name) ?? UNKNOWN_TYPE;
  const stated = array ? ARRAY | scalar : scalar;
  const type = dataTypeCodes.has(stated) ? stated : DataType.UNDEF;
  const limits = type === DataType.STR ? readStringForm(form, line) : readNumberForm(form, code, type);
  const implied = impliedObjectProperty(code, type, limits);
  return {
    description: { ...implied, writable: access === 'GET/SET', group: group ? hexNumber(group) : implied.group },
    oddType: type === stated ? undefined : stated,
  };
}

/** By its code, as indents do not survive. A format without a name is "Unknown(…)", and a property "unknown(…)". */
const isProperty = (code: number, line: string): boolean =>
  /data\s+type|^\s*(unknown\(|Unknown property)/.test(line) || (code >> 12 === 0xd && !/^\s*Unknown\(/.test(line));

export interface FormatSection {
  readonly formats: DumpedFormat[];
  readonly replies: FixedReply[];
  readonly notes: string[];
}

const descriptionQuery = (property: number, format: number): Pick<FixedReply, 'operation' | 'params'> => ({
  operation: Operation.GetObjectPropDesc,
  params: [property, format],
});

function oddTypeReply(description: ObjectPropDesc, oddType: number, format: number): FixedReply {
  const data = Buffer.from(encode(ObjectPropDesc, description));
  data.writeUInt16LE(oddType, 2);
  return { ...descriptionQuery(description.code, format), response: Response.OK, data: Uint8Array.from(data) };
}

export function readFormats(text: string, isCutOff: boolean): FormatSection {
  const formats: { code: number; properties: (ObjectPropDesc | number)[]; isPartial?: boolean }[] = [];
  const replies: FixedReply[] = [];
  const notes: string[] = [];
  for (const { head, body: line } of blocksIn(text, /(?<=\s|^)([\da-f]{4}):(?=\s|$)/g)) {
    const code = hexNumber(head[1] ?? '');
    const format = formats.at(-1);
    if (!isProperty(code, line)) formats.push({ code, properties: [] });
    else if (format) {
      const { description, oddType } = readDescription(code, line) ?? {};
      // Output that was cut within a line and then continued starts that line again.
      if (description && format.properties.at(-1) === code) format.properties.pop();
      format.properties.push(description ?? code);
      if (!description || oddType === undefined) continue;
      replies.push(oddTypeReply(description, oddType, format.code));
      notes.push(`${objectPropertyCodes.name(code)} has a data type outside MTP, so it is sent as ${hex(oddType)}.`);
    }
  }

  const last = formats.at(-1);
  // Before 0.1.5 nothing was described. Since then, the first description that fails ends its format's list.
  const describes = formats.every(({ properties }) =>
    properties.slice(0, -1).every((each) => typeof each !== 'number'),
  );
  for (const format of formats) {
    const refused = format.properties.at(-1);
    if (!describes || typeof refused !== 'number' || (isCutOff && format === last)) continue;
    format.isPartial = true;
    replies.push({ ...descriptionQuery(refused, format.code), response: Response.GeneralError });
    notes.push(
      `The device would not describe ${objectPropertyCodes.name(refused)} for ${formatCodes.name(format.code)}, so that query gets GeneralError.`,
    );
  }
  return { formats, replies, notes };
}
