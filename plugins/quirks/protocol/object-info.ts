/** What the device says of one object. */
import {
  codec,
  DataType,
  encode,
  Format,
  type Interceptor,
  ObjectInfo,
  ObjectProperty,
  ObjectPropList,
  Operation,
  type PropertyValue,
  type Quirk,
  type QuirkContext,
  type QuirkHooks,
  valueCodec,
} from 'mtpsim/plugin';
import { alterSent, chain } from '../interceptors.ts';

/** The offset of ObjectCompressedSize in ObjectInfo (MTP 1.1 §5.3.1). */
const SIZE_OFFSET = 8;
const FORGOTTEN_FORMATS: readonly number[] = [Format.OGG, Format.FLAC];

/** Alters these properties wherever they are read, alone or in a list. */
function alterProperties(
  context: QuirkContext,
  codes: readonly number[],
  type: number,
  alter: (value: PropertyValue) => PropertyValue,
): Interceptor {
  const single = alterSent(context, Operation.GetObjectPropValue, valueCodec(type), alter);
  return chain(
    (transaction, next) => (codes.includes(transaction.params[1] ?? 0) ? single(transaction, next) : next()),
    alterSent(context, Operation.GetObjectPropList, ObjectPropList, (list) =>
      list.map((each) =>
        codes.includes(each.code) && each.type === type ? { ...each, value: alter(each.value) } : each,
      ),
    ),
  );
}

/** A date that the object does not have stays empty. */
function alterDates(context: QuirkContext, alter: (date: string) => string): QuirkHooks {
  const given = (date: PropertyValue): string => (date === '' ? '' : alter(String(date)));
  return {
    intercept: chain(
      alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info) => ({
        ...info,
        dateCreated: given(info.dateCreated),
        dateModified: given(info.dateModified),
      })),
      alterProperties(context, [ObjectProperty.DateCreated, ObjectProperty.DateModified], DataType.STR, given),
    ),
  };
}

export const OBJECT_INFO_QUIRKS: readonly Quirk[] = [
  {
    name: 'objectinfo-64bit-size',
    summary: 'The size in ObjectInfo takes 8 bytes, which moves every later field by 4.',
    seenOn: ['Samsung Galaxy S family'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info, { params: [handle = 0] }) => {
        const bytes = encode(ObjectInfo, info);
        const stated = info.objectCompressedSize;
        const size = stated === 0xffff_ffff ? (context.device.object(handle)?.size ?? stated) : stated;
        return Buffer.concat([
          bytes.subarray(0, SIZE_OFFSET),
          encode(codec.uint64, BigInt(size)),
          bytes.subarray(SIZE_OFFSET + 4),
        ]);
      }),
    }),
  },
  {
    name: 'parent-is-storage-id',
    summary: 'The ObjectInfo of an object in the root names the storage ID as its parent, not 0.',
    seenOn: ['Apple iOS', 'DBI and Sphaira on the Nintendo Switch'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info) => ({
        ...info,
        parentObject: info.parentObject || info.storageId,
      })),
    }),
  },
  {
    name: 'own-parent',
    summary: "A folder's ObjectInfo gives its own handle as its parent. Chosen: every folder in the root.",
    seenOn: ['Canon EOS cameras'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info, { params: [handle = 0] }) =>
        info.objectFormat === Format.Association && info.parentObject === 0 ? { ...info, parentObject: handle } : info,
      ),
    }),
  },
  {
    name: 'dates-end-in-dot',
    summary: 'Dates of creation and modification end in a bare dot, as in 20240131T120000.',
    seenOn: ['Samsung phones'],
    start: (context) => alterDates(context, (date) => `${date.slice(0, 'YYYYMMDDThhmmss'.length)}.`),
  },
  {
    name: 'malformed-dates',
    summary: 'Dates of creation and modification have month and day 0. Chosen: all of them are 20480000T000000.',
    seenOn: ['Panasonic Lumix DMC-TZ61'],
    start: (context) => alterDates(context, () => '20480000T000000'),
  },
  {
    name: 'format-forgotten',
    summary: 'Ogg and FLAC files come back with the format Undefined (0x3000).',
    seenOn: ['iRiver players', 'Cowon players', 'Samsung YP-T10'],
    start(context) {
      const forget = (format: PropertyValue): number =>
        FORGOTTEN_FORMATS.includes(Number(format)) ? Format.Undefined : Number(format);
      return {
        intercept: chain(
          alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info) => ({
            ...info,
            objectFormat: forget(info.objectFormat),
          })),
          alterProperties(context, [ObjectProperty.ObjectFormat], DataType.UINT16, forget),
        ),
      };
    },
  },
];
