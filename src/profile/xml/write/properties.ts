/** Property descriptions as XML, without what xml-properties.ts would assume anyway. */
import { isDeepStrictEqual } from 'node:util';
import { hex } from '../../../common/text.ts';
import { devicePropertyCodes, objectPropertyCodes } from '../../../protocol/codes.ts';
import { dataTypeCodes, isIntegerType, type PropertyValue, sameValue } from '../../../protocol/data-types.ts';
import type { DevicePropDesc, ObjectPropDesc } from '../../../protocol/datasets.ts';
import { compilePattern, type Form, NO_FORM } from '../../../protocol/forms.ts';
import { standardDeviceProperties, standardObjectProperties } from '../../../protocol/standard-properties.ts';
import { formatValue } from '../../../protocol/value-text.ts';
import { DEFAULT_MAX_LENGTH, firstAllowed, formSuits, impliedObjectProperty } from '../read/properties.ts';
import { type Attributes, comment, element, type Lines, wordsElement } from './markup.ts';

const flag = (value: boolean, implied: boolean): number | undefined => (value === implied ? undefined : Number(value));

const valueText = (value: PropertyValue, implied: PropertyValue): string | undefined =>
  sameValue(value, implied) ? undefined : formatValue(value);

const typeName = (type: number, implied: number | undefined): string | undefined =>
  type === implied ? undefined : dataTypeCodes.name(type);

export function isUsablePattern(pattern: string): boolean {
  try {
    compilePattern(pattern);
    return true;
  } catch {
    return false;
  }
}

export function writeForm(form: Form, type: number): Lines {
  const limited = (name: string, attributes: Attributes = {}): Lines =>
    element(name, { ...attributes, force: formSuits(name, type) ? undefined : 1 });
  switch (form.kind) {
    case 'none':
      return element('NoForm');
    case 'range': {
      const step = isIntegerType(type) && Number(form.step) === 1 ? undefined : formatValue(form.step);
      return element('Range', { min: formatValue(form.min), max: formatValue(form.max), step });
    }
    case 'enumeration': {
      const values = form.values.map(formatValue);
      if (isIntegerType(type)) return wordsElement('Enumeration', values);
      const children = values.flatMap((value) => element('Value', { value }));
      return element('Enumeration', {}, children);
    }
    case 'dateTime':
      return limited('DateTime');
    case 'objectId':
      return limited('ObjectID');
    case 'fixedLengthArray':
      return limited('FixedLengthArray', { length: form.length });
    case 'regularExpression':
      if (isUsablePattern(form.pattern)) return limited('RegularExpression', { value: form.pattern });
      return [...comment([`This expression cannot be compiled: ${form.pattern}`]), ...limited('RegularExpression')];
    case 'byteArray':
    case 'longString':
      return limited(form.kind === 'byteArray' ? 'ByteArray' : 'LongString', {
        maxLength: form.maxLength === DEFAULT_MAX_LENGTH ? undefined : form.maxLength,
      });
  }
}

export function writeObjectProperty(
  { code, type, writable, defaultValue, group, form }: ObjectPropDesc,
  name = 'ObjectProperty',
  more: Attributes = {},
): Lines {
  const implied = impliedObjectProperty(code, type, form);
  const attributes = {
    code: objectPropertyCodes.name(code),
    type: typeName(type, standardObjectProperties.get(code)?.type),
    writable: flag(writable, implied.writable),
    default: valueText(defaultValue, implied.defaultValue),
    group: group === implied.group ? undefined : group > 0xff ? hex(group) : group,
  };
  const isImplied = isDeepStrictEqual(form, impliedObjectProperty(code, type).form);
  return element(name, { ...attributes, ...more }, isImplied ? [] : writeForm(form, type));
}

export function writeDeviceProperty(property: DevicePropDesc): Lines {
  const { code, type, writable, defaultValue, currentValue } = property;
  // MTP 1.1 §5.1.2.1 gives a device property no other forms.
  const form = property.form.kind === 'range' || property.form.kind === 'enumeration' ? property.form : NO_FORM;
  const standard = standardDeviceProperties.get(code);
  const isAtDefault = sameValue(currentValue, defaultValue);
  const attributes = {
    code: devicePropertyCodes.name(code),
    type: typeName(type, standard?.type),
    writable: flag(writable, !standard?.readOnly),
    value: isAtDefault ? valueText(currentValue, firstAllowed(form, type)) : formatValue(currentValue),
    default: isAtDefault ? undefined : formatValue(defaultValue),
  };
  return element('DeviceProperty', attributes, form.kind === 'none' ? [] : writeForm(form, type));
}
