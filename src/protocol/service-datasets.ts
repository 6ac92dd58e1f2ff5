/** The datasets of microsoft.com/DeviceServices: 1.0. docs/services.md says which details are our own choice. */

import { Reader } from './bytes.ts';
import {
  array,
  boolean,
  byteArray,
  type Codec,
  dataset,
  dependent,
  hex16,
  hex32,
  named,
  readWhole,
  string,
  uint8,
  uint32,
  uint128,
  type ValueOf,
} from './codec.ts';
import { formatCodes, objectPropertyCodes } from './codes.ts';
import { dataTypeCodes, type PropertyValue, valueCodec } from './data-types.ts';
import { type ObjectPropDesc, ObjectPropList } from './datasets.ts';
import { formCodec } from './forms.ts';
import { guidNumber, guidText } from './guid.ts';

/** As text in lower case, without braces. */
export const guid: Codec<string> = {
  write: (writer, text) => uint128.write(writer, guidNumber(text)),
  read: (reader) => guidText(uint128.read(reader)),
  view: (text) => text,
};

const keyFields = dataset({ namespace: guid, id: uint32 });
export type PropertyKey = ValueOf<typeof keyFields>;

export const keyText = ({ namespace, id }: PropertyKey): string => `${namespace} ${id}`;
export const PropertyKey: Codec<PropertyKey> = { ...keyFields, view: keyText };

export const hasKey = ({ key }: { readonly key?: PropertyKey | undefined }, ...wanted: PropertyKey[]): boolean =>
  wanted.some(({ namespace, id }) => key?.namespace === namespace && key.id === id);

const dataType = named(dataTypeCodes);

export const ServiceIds = array(hex32);

export const ServiceFlags = { Standard: 0, Abstract: 1 } as const;

export const ServiceInfo = dataset({
  id: hex32,
  storageId: hex32,
  persistentId: guid,
  version: uint32,
  guid,
  name: string,
  flags: uint32,
  baseId: hex32,
  uses: array(guid),
  properties: array(dataset({ code: hex16, key: PropertyKey, name: string })),
  formats: array(dataset({ code: hex16, guid, name: string, base: named(formatCodes), mimeType: string })),
  methods: array(dataset({ code: hex16, guid, name: string, format: hex16 })),
  events: array(dataset({ code: hex16, guid, name: string })),
  data: byteArray,
});
export type ServiceInfo = ValueOf<typeof ServiceInfo>;

/** Unlike an object property's, it has no default and no group. */
export const ServicePropDesc = dependent(
  dataset({ code: hex16, type: dataType, writable: boolean }),
  ({ type }) => type,
  (type) => dataset({ form: formCodec(type) }),
);
export type ServicePropDesc = ValueOf<typeof ServicePropDesc>;

export const ServicePropDescs = array(ServicePropDesc);

export const ServicePropList = array(
  dependent(
    dataset({ service: hex32, code: hex16, type: dataType }),
    ({ type }) => type,
    (type) => dataset({ value: valueCodec(type) }),
  ),
);
export type ServicePropList = ValueOf<typeof ServicePropList>;

const DELETION_SIZE = 6;
const shortDeletions = array(dataset({ owner: uint32, code: hex16 }));

/** Nokia's responder reads an owner and a code, and Microsoft's parser a whole property list. The length tells which. */
export const DeletionList: typeof shortDeletions = {
  ...shortDeletions,
  read(outer) {
    const bytes = outer.bytes(outer.remaining);
    const reader = new Reader(bytes, outer.lenient, outer.values);
    const isShort = bytes.length < 4 || bytes.length === 4 + DELETION_SIZE * bytes.readUInt32LE();
    if (isShort) return shortDeletions.read(reader);
    return readWhole(ObjectPropList, reader).map(({ handle, code }) => ({ owner: handle, code }));
  },
};

export const Usage = { In: 1, Out: 2, InOut: 3 } as const;

/** In a service, a property also has a key and a name, and a method's parameter a usage and a position. */
export interface KeyedPropDesc extends ObjectPropDesc {
  readonly key?: PropertyKey | undefined;
  readonly name?: string | undefined;
  readonly usage?: number | undefined;
  readonly position?: number | undefined;
}

const Wrapper = { Property: 0x81, Parameter: 0x82 } as const;

const head = dependent(
  dataset({ code: named(objectPropertyCodes), type: dataType, writable: boolean }),
  ({ type }) => type,
  (type): Codec<{ defaultValue: PropertyValue; group: number }> =>
    dataset({ defaultValue: valueCodec(type), group: uint32 }),
);
const label = dataset({ key: PropertyKey, name: string });
const role = dataset({ usage: uint8, position: uint8 });

/** Two further form flags wrap the real form. */
export const KeyedPropDesc: Codec<KeyedPropDesc> = {
  write(writer, { key, name = '', usage, position = 0, ...description }) {
    head.write(writer, description);
    if (key) {
      uint8.write(writer, usage === undefined ? Wrapper.Property : Wrapper.Parameter);
      label.write(writer, { key, name });
      if (usage !== undefined) role.write(writer, { usage, position });
    }
    formCodec(description.type).write(writer, description.form);
  },
  read(reader) {
    const first = head.read(reader);
    const flag = reader.peek();
    const isWrapped = flag === Wrapper.Property || flag === Wrapper.Parameter;
    if (isWrapped) uint8.read(reader);
    return {
      ...first,
      ...(isWrapped && label.read(reader)),
      ...(flag === Wrapper.Parameter && role.read(reader)),
      form: formCodec(first.type).read(reader),
    };
  },
  view: ({ key, name = '', usage, position = 0, ...description }) =>
    Object.assign(
      {},
      head.view(description),
      key && label.view({ key, name }),
      usage !== undefined && { usage, position },
      {
        form: formCodec(description.type).view(description.form),
      },
    ),
};

/** Windows reads both counts of the interdependencies as 32 bits, where MTP 1.1 §E.2.3.1 has 16 for the inner. */
export const CapabilityList = array(
  dataset({
    code: named(formatCodes),
    properties: array(KeyedPropDesc),
    interdependencies: array(array(KeyedPropDesc)),
  }),
);
export type CapabilityList = ValueOf<typeof CapabilityList>;

/** A sync service's VersionProps: for each change unit, the properties that tell its versions apart. */
export const VersionProps = array(dataset({ unit: PropertyKey, properties: array(PropertyKey) }));

/** The data block of the Hints service. Its layout is our own. */
export const Hint = dataset({ contentType: guid, folder: uint32 });

export const AnchorState = { Normal: 0, Invalid: 1, Old: 2 } as const;
export const ItemState = { Deleted: 1, Created: 2, Updated: 3 } as const;

/** The content of an AnchorResults object. Its layout is our own. */
export const AnchorResults = array(dataset({ persistentId: uint128, state: uint32, handle: uint32 }));
export type AnchorResults = ValueOf<typeof AnchorResults>;
