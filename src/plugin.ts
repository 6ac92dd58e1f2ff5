/// <reference types="node" preserve="true" />
/** `mtpsim/plugin`: all that a plug-in can use. The built-in ones use nothing else. */
export type { Clock } from './common/clock.ts';
export { parseDuration } from './common/duration.ts';
export { at as withContext, causeOf, EnvironmentError, InputError, messageOf } from './common/errors.ts';
export { parseChoice, parseFlag, parseInteger, parseSize } from './common/parse.ts';
export type { Random } from './common/random.ts';
export { foldName, hex, printable, quote, suggestion } from './common/text.ts';
export { joinWords, splitSetting, splitWords } from './common/words.ts';
export type { Check, CheckSource } from './control/checks.ts';
export { type Argument, argument, type Caller, type Command, CommandError, command } from './control/command.ts';
export type { ServiceEntry } from './control/commands/services.ts';
export { type Plugin, type PluginDevice, plugin, type Undo } from './control/plugin.ts';
export { type OperationContext, operation } from './control/plugin-operation.ts';
export type { PropertyEntry } from './control/property-text.ts';
export { recordLine } from './control/record-text.ts';
export type { ObjectEntry, Status, StoreEntry } from './control/results.ts';
export type {
  Expectation as ScenarioExpectation,
  Line as ScenarioLine,
  Script as ScenarioScript,
  Step as ScenarioStep,
} from './control/scenario/scenario.ts';
export type { DataSink } from './initiator/carrier.ts';
export type { Client, Outcome } from './initiator/client.ts';
export { TRANSPORTS } from './profile/config.ts';
export { BLANK_PROFILE, type Profile } from './profile/profile.ts';
export { parseQuirk, type QuirkName } from './profile/quirk-names.ts';
export * as codec from './protocol/codec.ts';
export { type Codec, decode, encode, type View } from './protocol/codec.ts';
export {
  DeviceProperty,
  devicePropertyCodes,
  Event,
  eventCodes,
  Format,
  formatCodes,
  ObjectProperty,
  Operation,
  objectPropertyCodes,
  operationCodes,
  Response,
  responseCodes,
} from './protocol/codes.ts';
export { ALL, NO_TRANSACTION, ROOT } from './protocol/constants.ts';
export { DataType, type PropertyValue, valueCodec } from './protocol/data-types.ts';
export {
  DeviceInfo,
  DevicePropDesc,
  ObjectHandles,
  ObjectInfo,
  ObjectPropDesc,
  ObjectPropList,
  StorageIds,
  StorageInfo,
} from './protocol/datasets.ts';
export { MalformedError, MtpError } from './protocol/errors.ts';
export { type ByteStream, collect, type Data, type Message, sizeOf, toStream } from './protocol/messages.ts';
export { whyNotAName } from './protocol/names.ts';
export { encodePackets, type Packet } from './protocol/ptpip.ts';
export {
  ClassRequest,
  CONTAINER_HEADER_SIZE,
  ContainerHeader,
  ContainerType,
  Endpoint,
  Setup,
  StandardRequest,
  type UsbResult,
  type UsbTransfer,
} from './protocol/usb.ts';
export type { Notices } from './responder/hooks.ts';
export type { DataFrame, Frame, RawFrame, ResponseFrame, StartFrame } from './responder/link.ts';
export { BYTES, type OperationDefinition, param } from './responder/operation.ts';
export type {
  EventFilter,
  Interceptor,
  Irregularity,
  PluginConnection,
  PluginObject,
  PluginTransaction,
  UsbBehaviour,
  UsbInterceptor,
  UsbPort,
  WireFilter,
} from './responder/plugin-types.ts';
export type {
  ChangeRecord,
  DecodedRecord,
  EventRecord,
  RequestRecord,
  TransactionRecord,
} from './responder/records.ts';
export type { Reply } from './responder/reply.ts';
export { parseParam, SELECTOR_KEYS, type Selector, selector } from './responder/selector.ts';
export type { MethodCall, MethodHandler } from './responder/services/methods.ts';
export { encodeFrames } from './transport/ptpip/frames.ts';
