import {
  ALL,
  codec,
  encode,
  Format,
  ObjectProperty,
  ObjectPropList,
  Operation,
  type Quirk,
  Response,
} from 'mtpsim/plugin';
import { alterReplyDataset, alterSent, markedReply, onOperations, refuse } from '../interceptors.ts';

/** The place of the property among GetObjectPropList's parameters. */
const PROPERTY = 2;

const TypelessList = codec.array(codec.dataset({ handle: codec.uint32, code: codec.uint16, type: codec.uint16 }));

export const PROPERTY_LIST_QUIRKS: readonly Quirk[] = [
  {
    name: 'proplist-typeless-value',
    summary: 'GetObjectPropList for DateCreated gives elements of data type 0, with no value bytes.',
    seenOn: ['Android', 'Xiaomi POCO X7 Pro'],
    start: (context) => ({
      intercept: onOperations(context, [Operation.GetObjectPropList], async (transaction, next) => {
        if (transaction.params[PROPERTY] !== ObjectProperty.DateCreated) return next();
        // Android does not list DateCreated, so the objects are found by a property that all of them have.
        transaction.params = transaction.params.with(PROPERTY, ObjectProperty.ObjectFormat);
        return alterReplyDataset(context, transaction, await next(), ObjectPropList, (list) =>
          encode(
            TypelessList,
            list.map(({ handle }) => ({ handle, code: ObjectProperty.DateCreated, type: 0 })),
          ),
        );
      }),
    }),
  },
  {
    name: 'proplist-all-props-fails',
    summary:
      "GetObjectPropList for all properties is incomplete, or in some folders gets Invalid_ObjectPropCode (0xA801), while single properties work. Chosen: one object's list lacks its last property, and any deeper list gets 0xA801.",
    seenOn: ['iRiver players (incomplete)', 'Xiaomi POCO X7 Pro', 'Pixel 9 Pro XL'],
    start: (context) => ({
      intercept: onOperations(context, [Operation.GetObjectPropList], async (transaction, next) => {
        const [handle, , property, , depth = 0] = transaction.params;
        if (property !== ALL) return next();
        if (handle === ALL || depth !== 0) return markedReply(context, transaction, Response.InvalidObjectPropCode);
        return alterReplyDataset(context, transaction, await next(), ObjectPropList, (list) => list.slice(0, -1));
      }),
    }),
  },
  {
    name: 'proplist-omits-objects',
    summary:
      'GetObjectPropList for all objects (handle 0xFFFFFFFF) drops some, miscounts or times out. Chosen: it leaves out every folder.',
    seenOn: ['Creative ZEN players', 'older SanDisk Sansa players'],
    start(context) {
      const withoutFolders = alterSent(context, Operation.GetObjectPropList, ObjectPropList, (list) =>
        list.filter(({ handle }) => context.device.object(handle)?.format !== Format.Association),
      );
      return {
        intercept: (transaction, next) => (transaction.params[0] === ALL ? withoutFolders(transaction, next) : next()),
      };
    },
  },
  {
    name: 'set-proplist-ignored',
    summary: 'SetObjectPropList changes nothing, while SetObjectPropValue works. Chosen: it answers OK.',
    seenOn: ['Motorola RAZR2 V8'],
    start: (context) => ({
      intercept: onOperations(context, [Operation.SetObjectPropList], (transaction) =>
        markedReply(context, transaction, Response.OK, [0]),
      ),
    }),
  },
  {
    name: 'send-proplist-fails',
    summary: 'SendObjectPropList does not create the object, so SendObjectInfo must be used. Chosen: General_Error.',
    seenOn: ['Toshiba Gigabeat MEU202'],
    start: (context) => ({ intercept: refuse(context, [Operation.SendObjectPropList], Response.GeneralError) }),
  },
];
