/** What stands in for a description that a dump or a device leaves out. */
import { DeviceProperty } from '../../protocol/codes.ts';
import { DataType, emptyValue } from '../../protocol/data-types.ts';
import type { DevicePropDesc, ObjectPropDesc } from '../../protocol/datasets.ts';
import { NO_FORM } from '../../protocol/forms.ts';
import { standardDeviceProperties, standardObjectProperties } from '../../protocol/standard-properties.ts';
import { impliedObjectProperty } from '../xml/read/properties.ts';

/** Secure time and the certificate, of Windows Media DRM. */
const DRM_TEXTS: readonly number[] = [0xd101, 0xd102];

/** Many a model has the brand in it already. */
export function deviceName(manufacturer: string, model: string): string {
  const brand = /\w+/.exec(manufacturer)?.[0].toLowerCase() ?? '';
  return (model.toLowerCase().includes(brand) ? model : `${manufacturer} ${model}`).replace(/\s+/g, ' ').trim();
}

export const guessObjectProperty = (code: number, type?: number): ObjectPropDesc =>
  impliedObjectProperty(code, type ?? standardObjectProperties.get(code)?.type ?? DataType.UINT32);

export function guessDeviceProperty(code: number, extensions = '', functionalMode = 0): DevicePropDesc {
  const standard = standardDeviceProperties.get(code);
  const isDrmText = DRM_TEXTS.includes(code) && /WMDRMPD/.test(extensions);
  const type = standard?.type ?? (isDrmText ? DataType.AUINT16 : DataType.UINT32);
  const writable = standard !== undefined && !standard.readOnly;
  if (code === DeviceProperty.BatteryLevel) {
    const form = { kind: 'range', min: 0, max: 100, step: 1 } as const;
    return { code, type, writable, defaultValue: 100, currentValue: 100, form };
  }
  // Such a text ends with a zero, and libgphoto2 crashes on one that is empty.
  const empty = isDrmText ? [0] : emptyValue(type);
  const value = code === DeviceProperty.FunctionalMode ? functionalMode : empty;
  return { code, type, writable, defaultValue: value, currentValue: value, form: NO_FORM };
}
