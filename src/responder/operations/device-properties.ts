import type { Codec } from '../../protocol/codec.ts';
import { DeviceProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import { DataType, type PropertyValue, valueCodec } from '../../protocol/data-types.ts';
import { DevicePropDesc } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { formAllows } from '../../protocol/forms.ts';
import { type Context, operation } from './context.ts';
import { param } from './operation.ts';

const params = { property: param.deviceProperty };

const itsValue = ({ property }: { property: number }, { device }: Context): Codec<PropertyValue> =>
  valueCodec(device.properties.describe(property).type);

/** MTP 1.1 §D.2.20 */
export const getDevicePropDesc = operation(Operation.GetDevicePropDesc, {
  params,
  sends: DevicePropDesc,
  run: ({ property }, { device }) => device.properties.describe(property),
});

/** §D.2.21 */
export const getDevicePropValue = operation(Operation.GetDevicePropValue, {
  params,
  sends: itsValue,
  run: ({ property }, { device }) => device.properties.describe(property).currentValue,
});

/** §D.2.22 */
export const setDevicePropValue = operation(Operation.SetDevicePropValue, {
  params,
  receives: itsValue,
  malformed: Response.InvalidDevicePropFormat,
  run({ property }, context, value) {
    const { device, connection } = context;
    const { writable, form, type } = device.properties.describe(property);
    if (!writable) throw new MtpError(Response.AccessDenied);
    const isBadDate =
      property === DeviceProperty.DateTime && type === DataType.STR && parseDateTime(String(value)) === undefined;
    if (isBadDate || !formAllows(form, value)) throw new MtpError(Response.InvalidDevicePropValue);
    for (const extension of device.extensions.all) extension.checkProperty?.(property, value);
    context.requireRoomFor({ type, value }, Response.InvalidDevicePropValue);
    device.properties.set(property, value, connection);
  },
});

/** §D.2.23 */
export const resetDevicePropValue = operation(Operation.ResetDevicePropValue, {
  params,
  run({ property }, { device: { properties }, connection }) {
    const isResetWithAll = (code: number): boolean =>
      code !== DeviceProperty.DateTime && properties.describe(code).writable;
    for (const code of property === ALL ? properties.codes.filter(isResetWithAll) : [property]) {
      const { writable, defaultValue } = properties.describe(code);
      if (!writable) throw new MtpError(Response.AccessDenied);
      properties.set(code, defaultValue, connection);
    }
  },
});
