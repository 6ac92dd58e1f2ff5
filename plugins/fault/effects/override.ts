import {
  ALL,
  encode,
  type FaultContext,
  type FaultEffect,
  ObjectInfo,
  ObjectPropList,
  Operation,
  valueCodec,
} from 'mtpsim/plugin';
import { decodeWideObjectInfo, encodeWideObjectInfo, fitValue, SIZE_OVERFLOW } from '../../../src/internal.ts';
import { alterReplyBytes, tryDecode } from '../../common/datasets.ts';
import { type OverriddenValue, parseOverride } from '../overridden-value.ts';

type Rewrite = (bytes: Uint8Array, overridden: OverriddenValue, fault: FaultContext) => Uint8Array;

/** Keeps the layout that the objectinfo-64bit-size quirk may have given the dataset. */
const inObjectInfo: Rewrite = (bytes, { field, value }, fault) => {
  const wide = decodeWideObjectInfo(bytes);
  const info = wide?.info ?? tryDecode(ObjectInfo, bytes);
  if (!field || !info || !fault.fire()) return bytes;
  const size = field === 'objectCompressedSize' ? BigInt(String(value)) : undefined;
  const altered = { ...info, [field]: size === undefined ? value : Math.min(Number(size), SIZE_OVERFLOW) };
  return wide ? encodeWideObjectInfo(altered, size ?? wide.size) : encode(ObjectInfo, altered);
};

/** A profile may give the property another data type than the usual one. A value that does not fit it is not sent. */
const inValue: Rewrite = (bytes, { property, type: usualType, value }, { transaction, device, fire }) => {
  const format = device.object(transaction.params[0] ?? 0)?.format;
  const descriptions = device.profile.formats.find(({ code }) => code === format)?.properties;
  const type = descriptions?.find(({ code }) => code === property)?.type ?? usualType;
  const fitted = fitValue(type, value);
  return fitted !== undefined && fire() ? encode(valueCodec(type), fitted) : bytes;
};

const inList: Rewrite = (bytes, { property, value }, fault) => {
  const list = tryDecode(ObjectPropList, bytes)?.map((each) => {
    const fitted = each.code === property && fault.selects(each.handle) ? fitValue(each.type, value) : undefined;
    return fitted !== undefined && fault.fire() ? { ...each, value: fitted } : each;
  });
  return list ? encode(ObjectPropList, list) : bytes;
};

/** Undefined if the reply cannot hold the value. */
function rewriteFor({ transaction, selects }: FaultContext, { property }: OverriddenValue): Rewrite | undefined {
  const { code, params } = transaction;
  const [handle = 0, single, listed = 0] = params;
  // A list's property is 0 when a group is asked for.
  if (code === Operation.GetObjectPropList) return [0, ALL, property].includes(listed) ? inList : undefined;
  if (!selects(handle)) return undefined;
  if (code === Operation.GetObjectInfo) return inObjectInfo;
  return single === property ? inValue : undefined;
}

export const override: FaultEffect = {
  name: 'override',
  usage: 'override=NAME:VALUE',
  summary: 'Reports this value for a field of ObjectInfo or an object property, wherever that is read',
  value: 'required',
  operations: [Operation.GetObjectInfo, Operation.GetObjectPropValue, Operation.GetObjectPropList],
  perObject: true,
  prepare({ value = '' }, device) {
    const overridden = parseOverride(value, device);
    return async (fault, next) => {
      const rewrite = rewriteFor(fault, overridden);
      const reply = await next();
      return rewrite ? alterReplyBytes(reply, (bytes) => rewrite(bytes, overridden, fault)) : reply;
    };
  },
};
