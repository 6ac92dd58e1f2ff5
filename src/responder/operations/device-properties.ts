import type { Codec } from '../../protocol/codec.ts';
import { DeviceProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import { DataType, type PropertyValue, valueCodec } from '../../protocol/data-types.ts';
import { DevicePropDesc } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { formAllows } from '../../protocol/forms.ts';
import type { Context } from './context.ts';
import { operation, param } from './operation.ts';

const params = { property: param.deviceProperty };

const itsValue = ({ property }: { property: number }, { responder }: Context): Codec<PropertyValue> =>
  valueCodec(responder.properties.describe(property).type);

/** MTP 1.1 §D.2.20 */
export const getDevicePropDesc = operation(Operation.GetDevicePropDesc, {
  params,
  sends: DevicePropDesc,
  run: ({ property }, { responder }) => responder.properties.describe(property),
});

/** §D.2.21 */
export const getDevicePropValue = operation(Operation.GetDevicePropValue, {
  params,
  sends: itsValue,
  run: ({ property }, { responder }) => responder.properties.describe(property).currentValue,
});

/** §D.2.22 */
export const setDevicePropValue = operation(Operation.SetDevicePropValue, {
  params,
  receives: itsValue,
  malformed: Response.InvalidDevicePropFormat,
  run({ property }, context, value) {
    const { responder, connection } = context;
    const { writable, form, type } = responder.properties.describe(property);
    if (!writable) throw new MtpError(Response.AccessDenied);
    const isBadDate =
      property === DeviceProperty.DateTime && type === DataType.STR && parseDateTime(String(value)) === undefined;
    if (isBadDate || !formAllows(form, value) || !responder.playback.allows(property, Number(value))) {
      throw new MtpError(Response.InvalidDevicePropValue);
    }
    context.requireRoomFor({ type, value }, Response.InvalidDevicePropValue);
    responder.properties.set(property, value, connection);
  },
});

/** §D.2.23 */
export const resetDevicePropValue = operation(Operation.ResetDevicePropValue, {
  params,
  run({ property }, { responder: { properties }, connection }) {
    const isResetWithAll = (code: number): boolean =>
      code !== DeviceProperty.DateTime && properties.describe(code).writable;
    for (const code of property === ALL ? properties.codes.filter(isResetWithAll) : [property]) {
      const { writable, defaultValue } = properties.describe(code);
      if (!writable) throw new MtpError(Response.AccessDenied);
      properties.set(code, defaultValue, connection);
    }
  },
});
