/// <reference types="node" preserve="true" />
/** The library's public surface. */

export type { FaultEntry } from '../plugins/fault/index.ts';
export type { Finding } from '../plugins/lint/index.ts';
export type { QuirkEntry } from '../plugins/quirks/index.ts';
export type { TraceState } from '../plugins/trace/index.ts';
export type { Clock } from './common/clock.ts';
export { EnvironmentError, InputError } from './common/errors.ts';
export type { Bus, DeviceOptions, FileContent, RunOptions, RunResult, StoreOptions } from './config/device-options.ts';
export type { Check } from './control/checks.ts';
export { CommandError } from './control/command.ts';
export type { PropertyEntry } from './control/property-text.ts';
export type { BusEntry, ObjectEntry, Status, StoreEntry } from './control/results.ts';
export { startBus } from './device/bus.ts';
export { type Device, startDevice } from './device/device.ts';
export type { WaitOptions } from './device/device-commands.ts';
export type { ServiceEntry } from './extensions/services/commands.ts';
export { type DataSink, LinkError } from './initiator/carrier.ts';
export type { Outcome, TransactOptions } from './initiator/client.ts';
export { type ConnectOptions, connect } from './initiator/connect.ts';
export type { Initiator } from './initiator/initiator.ts';
export { type Codec, decode, encode } from './protocol/codec.ts';
export { DeviceProperty, Event, Format, ObjectProperty, Operation, Response } from './protocol/codes.ts';
export { ALL, Protection, ROOT } from './protocol/constants.ts';
export { DataType, type PropertyValue, valueCodec } from './protocol/data-types.ts';
export {
  DeviceInfo,
  DevicePropDesc,
  InterdependentPropDesc,
  ObjectHandles,
  ObjectInfo,
  ObjectPropDesc,
  ObjectPropList,
  StorageIds,
  StorageInfo,
} from './protocol/datasets.ts';
export { MalformedError, MtpError } from './protocol/errors.ts';
export type { Form } from './protocol/forms.ts';
export type { ByteStream, Data, Message } from './protocol/messages.ts';
export {
  AnchorResults,
  CapabilityList,
  DeletionList,
  ServiceIds,
  ServiceInfo,
  ServicePropDescs,
  ServicePropList,
} from './protocol/service-datasets.ts';
export type { DecodedRecord, EventRecord, RequestRecord, TransactionRecord } from './responder/hooks/records.ts';
export { generatedBytes } from './store/content/generated-content.ts';
export type { Address } from './transport/transport.ts';
