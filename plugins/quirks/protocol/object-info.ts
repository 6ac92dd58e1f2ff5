/** What the device says of one object. */
import {
  codec,
  DataType,
  encode,
  Format,
  type Interceptor,
  type Normalizer,
  ObjectInfo,
  ObjectProperty,
  ObjectPropList,
  Operation,
  type PropertyValue,
  type Quirk,
  type QuirkContext,
  type QuirkHooks,
  ROOT,
  valueCodec,
} from 'mtpsim/plugin';
import { decodeWideObjectInfo, encodeWideObjectInfo, formatDateTime } from '../../../src/internal.ts';
import { alterSent, chain } from '../interceptors.ts';
import { inTurn, normalizeDataset } from '../normalizers.ts';

const DATES: readonly number[] = [ObjectProperty.DateCreated, ObjectProperty.DateModified];
const LIST_WRITES = [Operation.SendObjectPropList, Operation.SetObjectPropList, Operation.UpdateObjectPropList];
const MALFORMED_DATE = '20480000T000000';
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

const withDates = (info: ObjectInfo, alter: (date: string) => string): ObjectInfo => ({
  ...info,
  dateCreated: alter(info.dateCreated),
  dateModified: alter(info.dateModified),
});

function normalizeDates(context: QuirkContext, restore: (date: string) => string): Normalizer {
  const single = normalizeDataset(context, [Operation.SetObjectPropValue], codec.string, restore);
  return inTurn(
    (transaction) => {
      if (DATES.includes(transaction.params[1] ?? 0)) single(transaction);
    },
    normalizeDataset(context, [Operation.SendObjectInfo], ObjectInfo, (info) => withDates(info, restore)),
    normalizeDataset(context, LIST_WRITES, ObjectPropList, (list) =>
      list.map((each) =>
        DATES.includes(each.code) && typeof each.value === 'string' ? { ...each, value: restore(each.value) } : each,
      ),
    ),
  );
}

/** `alter` gets the dates that are sent, and `restore` those received. A date that the object does not have stays empty. */
function alterDates(
  context: QuirkContext,
  alter: (date: string) => string,
  restore: (date: string) => string,
): QuirkHooks {
  const given = (date: PropertyValue): string => (date === '' ? '' : alter(String(date)));
  return {
    normalize: normalizeDates(context, restore),
    intercept: chain(
      alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info) => withDates(info, given)),
      alterProperties(context, DATES, DataType.STR, given),
    ),
  };
}

/** Takes a storage's ID, given as the parent, for that storage's root. */
const normalizeParent =
  (context: QuirkContext): Normalizer =>
  (transaction) => {
    const { device } = context;
    const { code, params } = transaction;
    const names = Object.keys(device.operationSignature(code)?.params ?? {});
    const [storageIndex, parentIndex] = [names.indexOf('storageId'), names.indexOf('parent')];
    const parent = params[parentIndex] ?? 0;
    if (parent === 0 || parent === ROOT || parent !== params[storageIndex]) return;
    // In a large store, a folder's handle can equal the storage's ID.
    if (device.object(parent)?.format === Format.Association) return;
    transaction.params = params.with(parentIndex, names.includes('handle') ? 0 : ROOT);
    context.mark(transaction);
  };

export const OBJECT_INFO_QUIRKS: readonly Quirk[] = [
  {
    name: 'objectinfo-64bit-size',
    summary: 'The size in ObjectInfo takes 8 bytes, which moves every later field by 4.',
    seenOn: ['Samsung Galaxy S family'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetObjectInfo, ObjectInfo, (info, { params: [handle = 0] }) => {
        const stated = info.objectCompressedSize;
        const size = stated === 0xffff_ffff ? (context.device.object(handle)?.size ?? stated) : stated;
        return encodeWideObjectInfo(info, BigInt(size));
      }),
      normalize(transaction) {
        const { code, data } = transaction;
        const wide = code === Operation.SendObjectInfo && data instanceof Uint8Array && decodeWideObjectInfo(data);
        if (!wide) return;
        transaction.data = encode(ObjectInfo, wide.info);
        context.mark(transaction);
      },
    }),
  },
  {
    name: 'parent-is-storage-id',
    summary: 'The ObjectInfo of an object in the root names the storage ID as its parent, not 0.',
    seenOn: ['Apple iOS', 'DBI and Sphaira on the Nintendo Switch'],
    start: (context) => ({
      normalize: normalizeParent(context),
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
    start: (context) =>
      alterDates(
        context,
        (date) => `${date.slice(0, 'YYYYMMDDThhmmss'.length)}.`,
        (date) => date.replace(/(?<=T\d{6})\.$/, ''),
      ),
  },
  {
    name: 'malformed-dates',
    summary: 'Dates of creation and modification have month and day 0. Chosen: all of them are 20480000T000000.',
    seenOn: ['Panasonic Lumix DMC-TZ61'],
    start: (context) =>
      alterDates(
        context,
        () => MALFORMED_DATE,
        (date) => (date === MALFORMED_DATE ? formatDateTime(context.device.clock.now()) : date),
      ),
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
