import {
  array,
  boolean,
  dataset,
  dependent,
  hex16,
  hex32,
  named,
  string,
  uint16,
  uint32,
  uint64,
  type ValueOf,
} from './codec.ts';
import { devicePropertyCodes, eventCodes, formatCodes, objectPropertyCodes, operationCodes } from './codes.ts';
import { dataTypeCodes, valueCodec } from './data-types.ts';
import { formCodec } from './forms.ts';

const format = named(formatCodes);
const objectProperty = named(objectPropertyCodes);
const deviceProperty = named(devicePropertyCodes);
const dataType = named(dataTypeCodes);

export const StorageIds = array(hex32);
export const ObjectHandles = array(uint32);
export const ObjectPropCodes = array(objectProperty);

/** MTP 1.1 §5.1.1 */
export const DeviceInfo = dataset({
  standardVersion: uint16,
  vendorExtensionId: hex32,
  vendorExtensionVersion: uint16,
  vendorExtensionDescription: string,
  functionalMode: hex16,
  operationsSupported: array(named(operationCodes)),
  eventsSupported: array(named(eventCodes)),
  devicePropertiesSupported: array(deviceProperty),
  captureFormats: array(format),
  playbackFormats: array(format),
  manufacturer: string,
  model: string,
  deviceVersion: string,
  serialNumber: string,
});
export type DeviceInfo = ValueOf<typeof DeviceInfo>;

/** §5.2.2 */
export const StorageInfo = dataset({
  storageType: uint16,
  filesystemType: uint16,
  accessCapability: uint16,
  maxCapacity: uint64,
  freeSpaceInBytes: uint64,
  freeSpaceInObjects: uint32,
  storageDescription: string,
  volumeIdentifier: string,
});
export type StorageInfo = ValueOf<typeof StorageInfo>;

/** §5.3.1 */
export const ObjectInfo = dataset({
  storageId: hex32,
  objectFormat: format,
  protectionStatus: hex16,
  objectCompressedSize: uint32,
  thumbFormat: format,
  thumbCompressedSize: uint32,
  thumbPixWidth: uint32,
  thumbPixHeight: uint32,
  imagePixWidth: uint32,
  imagePixHeight: uint32,
  imageBitDepth: uint32,
  parentObject: uint32,
  associationType: uint16,
  associationDesc: uint32,
  sequenceNumber: uint32,
  filename: string,
  dateCreated: string,
  dateModified: string,
  keywords: string,
});
export type ObjectInfo = ValueOf<typeof ObjectInfo>;

/** §5.1.2.1 */
export const DevicePropDesc = dependent(
  dataset({ code: deviceProperty, type: dataType, writable: boolean }),
  ({ type }) => type,
  (type) => dataset({ defaultValue: valueCodec(type), currentValue: valueCodec(type), form: formCodec(type) }),
);
export type DevicePropDesc = ValueOf<typeof DevicePropDesc>;

/** §5.3.2.3 */
export const ObjectPropDesc = dependent(
  dataset({ code: objectProperty, type: dataType, writable: boolean }),
  ({ type }) => type,
  (type) => dataset({ defaultValue: valueCodec(type), group: uint32, form: formCodec(type) }),
);
export type ObjectPropDesc = ValueOf<typeof ObjectPropDesc>;

/** §E.2.1.1 */
export const ObjectPropElement = dependent(
  dataset({ handle: uint32, code: objectProperty, type: dataType }),
  ({ type }) => type,
  (type) => dataset({ value: valueCodec(type) }),
);
export type ObjectPropElement = ValueOf<typeof ObjectPropElement>;

export const ObjectPropList = array(ObjectPropElement);
export type ObjectPropList = ValueOf<typeof ObjectPropList>;

/** §E.2.3.1 */
export const InterdependentPropDesc = array(array(ObjectPropDesc, uint16));
export type InterdependentPropDesc = ValueOf<typeof InterdependentPropDesc>;
