import type { Codec } from '../../protocol/codec.ts';
import { isFormatCode, Operation, Response } from '../../protocol/codes.ts';
import { type PropertyValue, valueCodec } from '../../protocol/data-types.ts';
import { InterdependentPropDesc, ObjectPropCodes, ObjectPropDesc, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { TypedValue } from '../../store/tree/store-object.ts';
import { classicDescription, type PropertyDescriptions } from '../objects/formats.ts';
import { inTurn, requireAllowed, requireSettable, setProperty, storedValue } from '../objects/object-changes.ts';
import { editedValue, propertyValue } from '../objects/object-values.ts';
import { type Context, operation } from './context.ts';
import { param } from './operation.ts';

function pick(
  descriptions: PropertyDescriptions,
  code: number,
  missing: number = Response.InvalidObjectPropCode,
): ObjectPropDesc {
  const description = descriptions.get(code);
  if (!description) throw new MtpError(missing);
  return description;
}

/** MTP 1.1 §D.2.29, whose responses leave out Session_Not_Open. */
export const getObjectPropsSupported = operation(Operation.GetObjectPropsSupported, {
  needsSession: false,
  params: { format: param.format },
  sends: ObjectPropCodes,
  run: ({ format }, { device }) => device.formats.propertyCodes(format),
});

/** §D.2.30 */
export const getObjectPropDesc = operation(Operation.GetObjectPropDesc, {
  params: { property: param.objectProperty, format: param.format },
  sends: ObjectPropDesc,
  run: ({ property, format }, { device }) => classicDescription(pick(device.formats.require(format), property)),
});

/** §E.2.3 */
export const getInterdependentPropDesc = operation(Operation.GetInterdependentPropDesc, {
  params: { format: param.format },
  sends: InterdependentPropDesc,
  run({ format }, { device }) {
    if (!isFormatCode(format)) throw new MtpError(Response.InvalidCodeFormat);
    return device.formats.interdependencies(format).map((group) => group.map(classicDescription));
  },
});

const target = { handle: param.handle, property: param.objectProperty };
type Target = Record<keyof typeof target, number>;

const describe = ({ handle, property }: Target, { stores, device }: Context, missing?: number): ObjectPropDesc =>
  pick(device.formats.propertiesOf(stores.object(handle).format), property, missing);

const itsValue = (params: Target, context: Context): Codec<PropertyValue> => valueCodec(describe(params, context).type);

/** §D.2.31 */
export const getObjectPropValue = operation(Operation.GetObjectPropValue, {
  params: target,
  sends: itsValue,
  run(params, context) {
    const description = describe(params, context);
    const { stores, session } = context;
    const object = stores.object(params.handle);
    return editedValue(object, description, session) ?? propertyValue(object, description, stores);
  },
});

function set(handle: number, description: ObjectPropDesc, typed: TypedValue, context: Context): Promise<void> {
  const { stores, connection } = context;
  const object = stores.object(handle);
  requireSettable(object, description);
  requireAllowed(description, typed, context);
  return setProperty(stores, object, description.code, storedValue(description, typed, stores), connection);
}

/** §D.2.32 */
export const setObjectPropValue = operation(Operation.SetObjectPropValue, {
  params: target,
  receives: itsValue,
  malformed: Response.InvalidObjectPropFormat,
  run(params, context, value) {
    const description = describe(params, context);
    return set(params.handle, description, { type: description.type, value }, context);
  },
});

/** §E.2.2 */
export const setObjectPropList = operation(Operation.SetObjectPropList, {
  receives: ObjectPropList,
  run: (_, context, elements) =>
    inTurn(elements, ({ handle, code, type, value }) =>
      set(
        handle,
        describe({ handle, property: code }, context, Response.ObjectPropNotSupported),
        { type, value },
        context,
      ),
    ),
});
