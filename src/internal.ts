/** What the built-in plug-ins use besides `mtpsim/plugin`. The package does not export it, so it is free to change. */
export { at as withContext, causeOf, messageOf } from './common/errors.ts';
export { globMatcher } from './common/glob.ts';
export { countMatches } from './common/long-text.ts';
export { parseJson } from './common/parse.ts';
export { makeScratchFolder } from './common/scratch.ts';
export { foldName, hex, printable, quote, suggestion } from './common/text.ts';
export { joinWords, splitSetting, splitWords } from './common/words.ts';
export { deviceNamedBy } from './control/device-routing.ts';
export { readValue } from './control/property-text.ts';
export { recordLine } from './control/record-text.ts';
export type {
  Expectation as ScenarioExpectation,
  Line as ScenarioLine,
  Script as ScenarioScript,
  Step as ScenarioStep,
} from './control/scenario/scenario.ts';
export type { DataSink } from './initiator/carrier.ts';
export type { Client, Outcome } from './initiator/client.ts';
export { registriesOf } from './plugin-api/effects-and-quirks.ts';
export { withLeftover } from './plugin-api/leftover.ts';
export { otherDevices } from './plugin-api/other-devices.ts';
export type { Registered } from './plugin-api/registry.ts';
export { BLANK_PROFILE } from './profile/profile.ts';
export { QUIRK_NAMES } from './profile/quirk-index.ts';
export { findQuirk, type QuirkName } from './profile/quirk-names.ts';
export {
  ENDPOINT_TYPES,
  layoutMistake,
  MAX_INTERFACE_NUMBER,
  type UsbInterface,
  type UsbLayout,
} from './profile/usb-layout.ts';
export { SIZE_OVERFLOW } from './protocol/constants.ts';
export { fitValue } from './protocol/data-types.ts';
export { ObjectPropElement } from './protocol/datasets.ts';
export { formatDateTime } from './protocol/date-time.ts';
export { whyNotAName } from './protocol/names.ts';
export { parseValue } from './protocol/value-text.ts';
export { decodeWideObjectInfo, encodeWideObjectInfo } from './protocol/wide-object-info.ts';
export { parseParam, SELECTOR_KEYS, type Selector, selector } from './responder/hooks/selector.ts';
export { targetSize } from './responder/pipeline/target-size.ts';
export { TRANSPORTS } from './transport/registry.ts';
