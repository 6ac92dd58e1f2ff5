import { type Codec, decode, encode } from '../protocol/codec.ts';
import { Format, Operation, Response } from '../protocol/codes.ts';
import { ALL, AssociationType, ROOT, SIZE_OVERFLOW } from '../protocol/constants.ts';
import { type PropertyValue, valueCodec } from '../protocol/data-types.ts';
import {
  DeviceInfo,
  DevicePropDesc,
  ObjectHandles,
  ObjectInfo,
  ObjectPropCodes,
  ObjectPropDesc,
  ObjectPropList,
  StorageIds,
  StorageInfo,
} from '../protocol/datasets.ts';
import { MtpError } from '../protocol/errors.ts';
import { type Data, sizeOf } from '../protocol/messages.ts';
import { Client } from './client.ts';

const BLANK_OBJECT_INFO: ObjectInfo = {
  storageId: 0,
  objectFormat: Format.Undefined,
  protectionStatus: 0,
  objectCompressedSize: 0,
  thumbFormat: 0,
  thumbCompressedSize: 0,
  thumbPixWidth: 0,
  thumbPixHeight: 0,
  imagePixWidth: 0,
  imagePixHeight: 0,
  imageBitDepth: 0,
  parentObject: 0,
  associationType: 0,
  associationDesc: 0,
  sequenceNumber: 0,
  filename: '',
  dateCreated: '',
  dateModified: '',
  keywords: '',
};

/** A small MTP client. Each method rejects with an MtpError if the device refuses; `transact` reaches all else. */
export class Initiator extends Client {
  /** Runs an operation, and decodes its dataset as leniently as real devices need. */
  async read<Value>(codec: Codec<Value>, code: number, ...params: number[]): Promise<Value> {
    return decode(codec, (await this.request(code, params)).data, { lenient: true });
  }

  async openSession(id = 1): Promise<void> {
    await this.request(Operation.OpenSession, [id]);
  }

  async closeSession(): Promise<void> {
    await this.request(Operation.CloseSession);
  }

  deviceInfo(): Promise<DeviceInfo> {
    return this.read(DeviceInfo, Operation.GetDeviceInfo);
  }

  storageIds(): Promise<readonly number[]> {
    return this.read(StorageIds, Operation.GetStorageIDs);
  }

  storageInfo(storageId: number): Promise<StorageInfo> {
    return this.read(StorageInfo, Operation.GetStorageInfo, storageId);
  }

  /** By default, what lies at the top of every storage. A parent of 0 gives every object. */
  handles({ storageId = ALL, format = 0, parent = ROOT } = {}): Promise<readonly number[]> {
    return this.read(ObjectHandles, Operation.GetObjectHandles, storageId, format, parent);
  }

  objectInfo(handle: number): Promise<ObjectInfo> {
    return this.read(ObjectInfo, Operation.GetObjectInfo, handle);
  }

  /** The handle of the object at a path such as `DCIM/a.jpg`. */
  async find(path: string, storageId = ALL): Promise<number> {
    let parent = ROOT;
    for (const name of path.split('/').filter(Boolean)) parent = await this.#child(storageId, parent, name);
    return parent;
  }

  async download(handle: number): Promise<Buffer> {
    return (await this.request(Operation.GetObject, [handle])).data;
  }

  /** The info's `storageId` and `parentObject` say where the object goes. Returns its handle. */
  async sendObjectInfo(info: Partial<ObjectInfo>): Promise<number> {
    const { parentObject = ROOT } = info;
    const storageId = info.storageId ?? (parentObject === ROOT ? 0 : (await this.objectInfo(parentObject)).storageId);
    const data = encode(ObjectInfo, { ...BLANK_OBJECT_INFO, ...info });
    return (await this.request(Operation.SendObjectInfo, [storageId, parentObject], { data })).params[2] ?? 0;
  }

  async upload(filename: string, content: Data | string, info: Partial<ObjectInfo> = {}): Promise<number> {
    const data = typeof content === 'string' ? Buffer.from(content) : content;
    const objectCompressedSize = Math.min(sizeOf(data) ?? SIZE_OVERFLOW, SIZE_OVERFLOW);
    const handle = await this.sendObjectInfo({ filename, objectCompressedSize, ...info });
    await this.request(Operation.SendObject, [], { data });
    return handle;
  }

  createFolder(filename: string, info: Partial<ObjectInfo> = {}): Promise<number> {
    return this.sendObjectInfo({
      filename,
      objectFormat: Format.Association,
      associationType: AssociationType.GenericFolder,
      ...info,
    });
  }

  async delete(handle: number): Promise<void> {
    await this.request(Operation.DeleteObject, [handle, 0]);
  }

  devicePropDesc(property: number): Promise<DevicePropDesc> {
    return this.read(DevicePropDesc, Operation.GetDevicePropDesc, property);
  }

  async deviceProperty(property: number): Promise<PropertyValue> {
    return this.read(valueCodec((await this.devicePropDesc(property)).type), Operation.GetDevicePropValue, property);
  }

  async setDeviceProperty(property: number, value: PropertyValue): Promise<void> {
    const data = encode(valueCodec((await this.devicePropDesc(property)).type), value);
    await this.request(Operation.SetDevicePropValue, [property], { data });
  }

  objectPropsSupported(format: number): Promise<readonly number[]> {
    return this.read(ObjectPropCodes, Operation.GetObjectPropsSupported, format);
  }

  objectPropDesc(property: number, format: number): Promise<ObjectPropDesc> {
    return this.read(ObjectPropDesc, Operation.GetObjectPropDesc, property, format);
  }

  async objectProperty(handle: number, property: number): Promise<PropertyValue> {
    return this.read(await this.#codecOf(handle, property), Operation.GetObjectPropValue, handle, property);
  }

  async setObjectProperty(handle: number, property: number, value: PropertyValue): Promise<void> {
    const data = encode(await this.#codecOf(handle, property), value);
    await this.request(Operation.SetObjectPropValue, [handle, property], { data });
  }

  propertyList(handle: number, { format = 0, property = ALL, group = 0, depth = 0 } = {}): Promise<ObjectPropList> {
    return this.read(ObjectPropList, Operation.GetObjectPropList, handle, format, property, group, depth);
  }

  references(handle: number): Promise<readonly number[]> {
    return this.read(ObjectHandles, Operation.GetObjectReferences, handle);
  }

  async setReferences(handle: number, targets: readonly number[]): Promise<void> {
    await this.request(Operation.SetObjectReferences, [handle], { data: encode(ObjectHandles, targets) });
  }

  async #child(storageId: number, parent: number, name: string): Promise<number> {
    for (const handle of await this.handles({ storageId, parent })) {
      if ((await this.objectInfo(handle)).filename === name) return handle;
    }
    throw new MtpError(Response.InvalidObjectHandle);
  }

  async #codecOf(handle: number, property: number): Promise<Codec<PropertyValue>> {
    return valueCodec((await this.objectPropDesc(property, (await this.objectInfo(handle)).objectFormat)).type);
  }
}
