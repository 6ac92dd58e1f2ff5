/// <reference types="node" preserve="true" />
/** `mtpsim/plugin`: the public API for plug-ins. */
import * as codec from './plugin-codec.ts';

export type { Clock } from './common/clock.ts';
export { parseDuration } from './common/duration.ts';
export { EnvironmentError, InputError } from './common/errors.ts';
export { parseChoice, parseFlag, parseInteger, parseSize } from './common/parse.ts';
export type { Random } from './common/random.ts';
export type { Check, CheckSource } from './control/checks.ts';
export { type Argument, argument, type Caller, type Command, CommandError, command } from './control/command.ts';
export type { PropertyEntry } from './control/property-text.ts';
export type { ObjectEntry, Status, StoreEntry } from './control/results.ts';
export type { PictureOptions } from './extensions/capture/camera.ts';
export type { ServiceEntry } from './extensions/services/commands.ts';
export type { MethodCall, MethodHandler } from './extensions/services/methods.ts';
export type { FaultContext, FaultEffect, FaultHandler, FaultSettings } from './plugin-api/fault-effect.ts';
export { type Plugin, type PluginDevice, plugin, type Undo } from './plugin-api/plugin.ts';
export { operation } from './plugin-api/plugin-operation.ts';
export type { Quirk, QuirkContext, QuirkHooks } from './plugin-api/quirk.ts';

export type { Profile } from './profile/profile.ts';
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
export type { Form } from './protocol/forms.ts';
export { type ByteStream, collect, type Data, type Message, sizeOf, toStream } from './protocol/messages.ts';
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
export type { Extension, ObjectPropertyDeclaration, PropertyDeclaration } from './responder/extension.ts';
export type { DataFrame, Frame, RawFrame, ResponseFrame, StartFrame } from './responder/hooks/frames.ts';
export type { Notices } from './responder/hooks/hooks.ts';
export type {
  EventFilter,
  Interceptor,
  Irregularity,
  Normalizer,
  PluginConnection,
  PluginObject,
  PluginSession,
  PluginTransaction,
  SessionState,
  UsbBehaviour,
  UsbInterceptor,
  UsbPort,
  WireFilter,
} from './responder/hooks/plugin-types.ts';
export type {
  ChangeRecord,
  DecodedRecord,
  EventRecord,
  RequestRecord,
  TransactionRecord,
} from './responder/hooks/records.ts';
export { BYTES, type OperationContext, type OperationDefinition, param } from './responder/operations/operation.ts';
export type { Reply } from './responder/pipeline/reply.ts';
export { encodeFrames } from './transport/ptpip/frames.ts';
export { codec };

// Released by mistake. Each tag is on a name, because editors ignore a tag on a whole export statement.

export {
  /** @deprecated An internal helper. It keeps working. */
  at as withContext,
  /** @deprecated An internal helper. It keeps working. */
  causeOf,
  /** @deprecated An internal helper. It keeps working. */
  messageOf,
} from './common/errors.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  foldName,
  /** @deprecated An internal helper. It keeps working. */
  hex,
  /** @deprecated An internal helper. It keeps working. */
  printable,
  /** @deprecated An internal helper. It keeps working. */
  quote,
  /** @deprecated An internal helper. It keeps working. */
  suggestion,
} from './common/text.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  joinWords,
  /** @deprecated An internal helper. It keeps working. */
  splitSetting,
  /** @deprecated An internal helper. It keeps working. */
  splitWords,
} from './common/words.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  recordLine,
} from './control/record-text.ts';
export type {
  /** @deprecated An internal type. It keeps working. */
  Expectation as ScenarioExpectation,
  /** @deprecated An internal type. It keeps working. */
  Line as ScenarioLine,
  /** @deprecated An internal type. It keeps working. */
  Script as ScenarioScript,
  /** @deprecated An internal type. It keeps working. */
  Step as ScenarioStep,
} from './control/scenario/scenario.ts';
export type {
  /** @deprecated An internal type. It keeps working. */
  DataSink,
} from './initiator/carrier.ts';
export type {
  /** @deprecated An internal type. It keeps working. */
  Client,
  /** @deprecated An internal type. It keeps working. */
  Outcome,
} from './initiator/client.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  BLANK_PROFILE,
} from './profile/profile.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  parseQuirk,
  /** @deprecated An internal type. It keeps working. */
  type QuirkName,
} from './profile/quirk-names.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  whyNotAName,
} from './protocol/names.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  parseParam,
  /** @deprecated An internal helper. It keeps working. */
  SELECTOR_KEYS,
  /** @deprecated An internal type. It keeps working. */
  type Selector,
  /** @deprecated An internal helper. It keeps working. */
  selector,
} from './responder/hooks/selector.ts';
export {
  /** @deprecated An internal helper. It keeps working. */
  TRANSPORTS,
} from './transport/registry.ts';
